//! A panic inside the plugin does not reach the host. The plugin's log is made to cause one.

use tracing::{Event, Id, Metadata, Subscriber, span, subscriber};

use super::*;

struct PanicsOnErrors;

impl Subscriber for PanicsOnErrors {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("figure_four")
    }

    fn event(&self, _: &Event) {
        panic!("this test's own panic");
    }

    fn new_span(&self, _: &span::Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &span::Record) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}

#[test]
fn a_panic_in_loading_or_activation_is_an_error_and_the_state_stays_saveable() {
    let _turn = alone();
    for format in Format::ALL {
        let mut instance = linked(format);
        instance.set_position(Control::Drive, 0.5).unwrap();
        let before = instance.save_state().unwrap();
        subscriber::with_default(PanicsOnErrors, || {
            assert!(instance.load_state(b"no state at all").is_err());
            assert_eq!(instance.save_state().unwrap(), before);
            let setup = Setup { rate_hz: 1.0, ..Setup::default() };
            assert!(instance.activate(setup).is_err());
        });
    }
}
