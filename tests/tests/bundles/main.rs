//! Tests that load the built bundles. They share one program, to keep linking short.

mod formats;
