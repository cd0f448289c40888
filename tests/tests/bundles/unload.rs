//! A host may remove an instance at any moment.

use std::path::Path;
use std::thread;

use figure_four_tests::{Format, Plugin, bundle};

use crate::kit::*;

fn automate_and_remove(path: &Path) {
    let Plugin { audio, .. } = &mut Plugin::open(path, MONO).unwrap();
    let (mut channels, events) = ([vec![0.25; 200]], at(199, "Drive = 7, Mix = 90, Output = -1"));
    thread::scope(|scope| {
        scope.spawn(|| audio.process(&mut channels, &events).unwrap());
    });
    assert!((-20.0..0.0).contains(&peak_db(&channels[0])));
}

/// If this goes wrong, the process aborts.
#[test]
fn instances_can_go_straight_after_automation_on_a_busy_machine() {
    for format in Format::ALL {
        // A copy has its own statics, so that the last instance here is the library's last.
        let dir = tempfile::tempdir().unwrap();
        let path = copy_bundle(bundle().unwrap().path(format), dir.path());
        for _ in 0..20 {
            thread::scope(|scope| {
                for _ in 0..16 {
                    scope.spawn(|| (0..5).for_each(|_| automate_and_remove(&path)));
                }
            });
        }
    }
}
