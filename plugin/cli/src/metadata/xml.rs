//! The XML of iXML, axml and XMP chunks.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::measured::is_measured;

/// The text with each measured element and attribute blanked, so that no other byte moves. The
/// outer `None` is for text that cannot be parsed, and the inner for text that has none.
pub fn without_measurements(bytes: &[u8]) -> Option<Option<Vec<u8>>> {
    // Names are ASCII, so the recorder's code page does not matter. Zeros may pad the end.
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let ascii = |&byte: &u8| {
        if byte.is_ascii() { char::from(byte) } else { '_' }
    };
    let text: String = bytes[..end].iter().map(ascii).collect();
    let spans = measured_spans(&text).filter(|_| !text.contains('\0'))?;
    Some((!spans.is_empty()).then(|| {
        let mut bytes = bytes.to_vec();
        spans.into_iter().for_each(|span| bytes[span].fill(b' '));
        bytes
    }))
}

fn measured_spans(text: &str) -> Option<Vec<Range<usize>>> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().allow_dangling_amp = true;
    // For each open element: its start, whether it holds a name, and whether it is to go.
    let (mut spans, mut open) = (Vec::new(), Vec::<(usize, bool, bool)>::new());
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().ok()?;
        let end = reader.buffer_position() as usize;
        match event {
            Event::Start(tag) => {
                let is_name = tag.local_name().as_ref().eq_ignore_ascii_case("name");
                open.push((start, is_name, look_at(&tag, text, &mut spans)?));
            }
            Event::Empty(tag) if look_at(&tag, text, &mut spans)? => spans.push(start..end),
            // Some programs write pairs of a name and a value.
            Event::Text(_) => {
                if let [.., (_, _, pair_goes), (_, true, _)] = &mut open[..] {
                    *pair_goes |= is_key(&text[start..end]);
                }
            }
            Event::End(_) => {
                let (start, _, goes) = open.pop()?;
                spans.extend(goes.then_some(start..end));
            }
            Event::Eof => return open.is_empty().then_some(spans),
            _ => {}
        }
    }
}

/// Whether text is a program's name for a measured value, rather than a person's for a track.
fn is_key(text: &str) -> bool {
    let is_compound = text.chars().skip(1).any(|it| it.is_uppercase() || it == '_');
    is_compound && !text.contains(' ') && is_measured(text)
}

/// Notes a tag's measured attributes, and returns whether the whole element is measured.
fn look_at(tag: &BytesStart, text: &str, spans: &mut Vec<Range<usize>>) -> Option<bool> {
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        if attribute.key.as_namespace_binding().is_none()
            && is_measured(attribute.key.local_name().as_ref())
        {
            // Both are slices of the text, and a quote follows the value.
            let offset = |part: *const u8| part.addr() - text.as_ptr().addr();
            let end = offset(attribute.value.as_ptr()) + attribute.value.len() + 1;
            spans.push(offset(attribute.key.0.as_ptr())..end);
        }
    }
    Some(is_measured(tag.local_name().as_ref()))
}
