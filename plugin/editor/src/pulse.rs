//! Turns a press of Inject or Clear into an Off-to-On edge that no host can miss.
//!
//! Some hosts pass on only the last value of each block. So every level is held until the plugin
//! has it, and long enough to show in recorded automation.

use figure_four_player::Edit;

const HOLD_SECONDS: f64 = 0.04;
/// How long a level waits to be applied. A host that is not processing may never pass it on.
const GIVE_UP_SECONDS: f64 = 0.5;
/// The most presses that wait their turn. More would go on firing long after the last click.
const MAX_WAITING: u8 = 3;

#[derive(Default)]
pub(crate) struct Pulse {
    waiting: u8,
    /// The level last sent and when, while a gesture is open.
    sent: Option<(bool, f64)>,
}

impl Pulse {
    pub fn press(&mut self) {
        self.waiting = (self.waiting + 1).min(MAX_WAITING);
    }

    pub fn is_in_gesture(&self) -> bool {
        self.sent.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.waiting > 0 || self.is_in_gesture()
    }

    /// `applied` is the level that the plugin has.
    pub fn advance(&mut self, applied: bool, now: f64, send: impl Fn(Edit)) {
        let was_on = match self.sent {
            None if self.waiting == 0 => return,
            None => {
                send(Edit::Begin);
                // The host may have left the switch On, and then it must go Off first.
                applied
            }
            Some((on, since))
                if now - since < if on == applied { HOLD_SECONDS } else { GIVE_UP_SECONDS } =>
            {
                return;
            }
            Some((on, _)) => on,
        };
        if !was_on {
            if self.waiting == 0 {
                send(Edit::End);
                self.sent = None;
                return;
            }
            self.waiting -= 1;
        }
        send(Edit::Move(f32::from(!was_on)));
        self.sent = Some((!was_on, now));
    }
}
