use super::measure::{db, last, peak, sine};
use super::rig::Rig;
use figure_four_params::Control::*;

fn heard_db(rig: &mut Rig) -> f32 {
    rig.listen(0.6);
    db(peak(&[last(&rig.output[0], 0.1).to_vec()]))
}

#[test]
fn removed_plays_the_cut_peaks_and_moves_no_parameter_or_meter() {
    let mut rig = Rig::at_work(2, &[(Shape, "Hard"), (Drive, "12.04"), (UnityGain, "On")]);
    rig.source = vec![sine(500.0, 0.3, 0.0); 2];
    let saved = rig.params.save().to_json();
    rig.click("Removed");
    assert!((heard_db(&mut rig) - db(0.3 - 0.25)).abs() < 0.2);
    assert!((rig.number("Output peak") + 12.0).abs() < 0.3);
    assert!((rig.number("Input peak") - db(0.3)).abs() < 0.1);
    assert_eq!((rig.told(), rig.params.save().to_json()), (vec![], saved));

    rig.automate(Drive, "6");
    rig.automate(Output, "9");
    assert!(heard_db(&mut rig) < -70.0);
    rig.automate(Ceiling, "-6");
    assert!(heard_db(&mut rig) > -30.0);
}

#[test]
fn removed_shows_under_patent_and_ends_with_its_button_its_window_bypass_or_an_export() {
    let ends: [fn(&mut Rig); 4] =
        [|rig| rig.click("Removed"), |rig| rig.click("Bypass"), Rig::close, Rig::start_export];
    for end in ends {
        let mut rig = Rig::at_work(2, &[(Shape, "Hard")]);
        rig.source = vec![sine(500.0, 0.1, 0.0); 2];
        rig.click("Removed");
        rig.click("Patent");
        assert!(heard_db(&mut rig) < -80.0);
        end(&mut rig);
        assert!((heard_db(&mut rig) + 20.0).abs() < 0.05);
    }
}
