//! Where everything goes: the header and the footer, and between them one of two arrangements.

pub(super) mod footer;
pub(super) mod header;
pub(super) mod patent;
mod strip;
pub(super) mod work;
