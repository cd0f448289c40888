//! The XML of iXML, axml and XMP chunks.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// Elements that lie deeper make a text count as one that cannot be parsed.
const MAX_DEPTH: usize = 64;

/// Blanks each element and attribute whose name `goes`, so that no other byte moves. Returns how many
/// there were, or `None` for text that cannot be parsed.
pub fn blank(bytes: &mut [u8], goes: fn(&str) -> bool) -> Option<usize> {
    // Names are ASCII, so the recorder's code page does not matter. Zeros may pad the end.
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let ascii = |&byte: &u8| {
        if byte.is_ascii() { char::from(byte) } else { '_' }
    };
    let text: String = bytes[..end].iter().map(ascii).collect();
    let spans = spans(&text, goes).filter(|_| !text.contains('\0'))?;
    spans.iter().for_each(|span| bytes[span.clone()].fill(b' '));
    Some(spans.len())
}

fn spans(text: &str, goes: fn(&str) -> bool) -> Option<Vec<Range<usize>>> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    // For each open element: its start, whether it holds a name, and whether it is to go.
    let (mut spans, mut open) = (Vec::new(), Vec::<(usize, bool, bool)>::new());
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let end = reader.buffer_position() as usize;
        match event {
            Event::Start(_) if open.len() == MAX_DEPTH => return None,
            Event::Start(tag) => {
                let is_name = tag.local_name().as_ref().eq_ignore_ascii_case("name");
                open.push((start, is_name, look_at(&tag, text, goes, &mut spans)?));
            }
            Event::Empty(tag) if look_at(&tag, text, goes, &mut spans)? => spans.push(start..end),
            // Some programs write pairs of a name and a value.
            Event::Text(_) => {
                if let [.., (_, _, pair_goes), (_, true, _)] = &mut open[..] {
                    *pair_goes |= is_key(&text[start..end]) && goes(&text[start..end]);
                }
            }
            Event::End(_) => {
                let (start, _, is_blanked) = open.pop()?;
                spans.extend(is_blanked.then_some(start..end));
            }
            Event::Eof => return open.is_empty().then_some(spans),
            _ => {}
        }
    }
}

/// Whether text is a program's name for a value, rather than a person's for a track.
fn is_key(text: &str) -> bool {
    let is_compound = text.chars().skip(1).any(|it| it.is_uppercase() || it == '_');
    is_compound && !text.contains(' ')
}

/// Notes the attributes of a tag that go, and returns whether the whole element goes.
fn look_at(
    tag: &BytesStart,
    text: &str,
    goes: fn(&str) -> bool,
    spans: &mut Vec<Range<usize>>,
) -> Option<bool> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_none()
            && goes(attribute.key.local_name().as_ref())
        {
            // Both are slices of the text, and a quote follows the value.
            let offset = |part: *const u8| part.addr() - text.as_ptr().addr();
            let end = offset(attribute.value.as_ptr()) + attribute.value.len() + 1;
            spans.push(offset(attribute.key.0.as_ptr())..end);
        }
    }
    Some(goes(tag.local_name().as_ref()))
}
