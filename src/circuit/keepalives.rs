//! Whether the keepalives on a connected circuit are being answered.
//!
//! A capture of one direction has no answers either. So an LCP echo counts as missed only where the capture
//! has shown the other end. The keepalives of SLARP and the LMIs themselves say what their sender has heard.

use super::call::Moment;
use super::outage::{Failure, Symptom};
use super::tries::Tries;
use crate::capture::{Span, Timestamp};
use crate::link::{Control, DownCause, Party};

/// The default of SLARP, of the LMIs' N392, and of most PPP configurations.
const MISSED_TO_BE_LOST: u32 = 3;

#[derive(Clone, Default)]
pub(super) struct Keepalives {
    /// The two ends, with the one that sent last at the back.
    senders: [Option<Sender>; 2],
    /// The capture has had both directions of the call.
    is_two_way: bool,
}

#[derive(Clone)]
struct Sender {
    party: Party,
    unanswered: Option<Tries>,
    answers: Answers,
    /// What its latest numbered keepalive had.
    numbers: Option<Numbers>,
}

/// What is known of the answers to one end's keepalives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Answers {
    Unknown,
    Seen,
    /// The peer has spoken and has answered none, so to miss them shows nothing.
    NotGiven,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Numbers {
    pub sent: u32,
    pub heard: u32,
}

impl Keepalives {
    pub(super) fn on_echo_request(&mut self, control: &Control, now: Moment) {
        self.on_heard(control.sender);
        let sender = self.sender(control.sender, |_| true);
        Tries::add(&mut sender.unanswered, control.name, now);
    }

    pub(super) fn on_answer(&mut self, from: Party) {
        let may_be_either = matches!(from, Party::Interface(_));
        for sender in self.senders.iter_mut().flatten() {
            if may_be_either || sender.party.is_opposite(from) {
                sender.unanswered = None;
                sender.answers = Answers::Seen;
            }
        }
    }

    /// Takes a datagram that `from` could send only if it hears its peer.
    pub(super) fn on_round_trip(&mut self, from: Party) {
        for sender in self.senders.iter_mut().flatten() {
            if sender.party.is_opposite(from) {
                sender.unanswered = None;
            }
        }
    }

    /// Returns whether the keepalive shows that its sender hears its peer.
    pub(super) fn on_numbered(&mut self, control: &Control, numbers: Numbers, now: Moment) -> bool {
        let is_told_by_header = !matches!(control.sender, Party::Interface(_));
        // An LMI's number goes from 255 to 1.
        let follows =
            |sent: u32| numbers.sent.wrapping_sub(sent) <= 1 || sent == u32::from(u8::MAX);
        let is_next = |earlier: Option<Numbers>| {
            earlier.is_some_and(|earlier| {
                earlier == numbers || (earlier.sent != numbers.sent && follows(earlier.sent))
            })
        };
        let sender = self.sender(control.sender, |sender| {
            is_told_by_header || is_next(sender.numbers)
        });
        let earlier = sender.numbers.replace(numbers);
        let has_heard = earlier.is_some_and(|earlier| earlier.heard != numbers.heard);
        if has_heard {
            sender.unanswered = None;
        }
        if numbers.heard != 0 {
            sender.answers = Answers::Seen;
        }
        if earlier != Some(numbers) {
            Tries::add(&mut sender.unanswered, control.name, now);
        }
        has_heard
    }

    /// Takes a packet that is no answer.
    fn on_heard(&mut self, from: Party) {
        for sender in self.senders.iter_mut().flatten() {
            if sender.party.is_opposite(from) {
                sender.on_peer_heard();
            }
        }
    }

    /// Both ends have been heard just now.
    pub(super) fn on_two_way(&mut self) {
        self.is_two_way = true;
        self.senders
            .iter_mut()
            .flatten()
            .for_each(Sender::on_peer_heard);
    }

    /// The capture has lost frames, which may have been the answers.
    pub(super) fn forget_unanswered(&mut self) {
        for sender in self.senders.iter_mut().flatten() {
            sender.unanswered = None;
        }
    }

    /// SLARP and the LMIs take their line down by themselves. PPP leaves that to each implementation.
    pub(super) fn are_numbered(&self) -> bool {
        let mut senders = self.senders.iter().flatten();
        senders.any(|sender| sender.numbers.is_some())
    }

    /// Whether either end has repeated a keepalive for want of an answer.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.trusted().any(|tries| tries.count > 1)
    }

    /// Dates a stated loss of keepalives from the first that went unanswered.
    pub(super) fn unanswered_before(&self, stated: Failure) -> Failure {
        let unanswered = self.trusted().filter(|tries| tries.count > 1);
        let packets = unanswered.min_by_key(|tries| tries.first.frame);
        let is_of_keepalives = stated.cause == DownCause::KeepalivesLost;
        packets.filter(|_| is_of_keepalives).map_or(stated, lost)
    }

    pub(super) fn failure(&self, now: Timestamp) -> Option<Failure> {
        self.trusted()
            .filter(|tries| missed(tries, now) >= MISSED_TO_BE_LOST)
            .min_by_key(|tries| tries.first.frame)
            .map(lost)
    }

    /// The unanswered keepalives whose answers the capture would have.
    fn trusted(&self) -> impl Iterator<Item = Tries> {
        let senders = self.senders.iter().flatten();
        senders
            .filter(|sender| match sender.answers {
                Answers::Seen => true,
                Answers::Unknown => self.is_two_way && sender.numbers.is_none(),
                Answers::NotGiven => false,
            })
            .filter_map(|sender| sender.unanswered)
    }

    /// Finds a sender, or puts a new one in the place of the one that has been silent for longer.
    fn sender(&mut self, party: Party, fits: impl Fn(&Sender) -> bool) -> &mut Sender {
        let is_it = |sender: &Option<Sender>| {
            sender
                .as_ref()
                .is_some_and(|sender| sender.party == party && fits(sender))
        };
        let found = self.senders.iter().position(is_it);
        if found != Some(1) {
            self.senders.swap(0, 1);
        }
        if found.is_none() {
            self.senders[1] = None;
        }
        self.senders[1].get_or_insert(Sender {
            party,
            unanswered: None,
            answers: Answers::Unknown,
            numbers: None,
        })
    }
}

impl Sender {
    fn on_peer_heard(&mut self) {
        if self.answers == Answers::Unknown {
            self.answers = Answers::NotGiven;
        }
    }
}

fn lost(packets: Tries) -> Failure {
    Failure {
        cause: DownCause::KeepalivesLost,
        symptom: Symptom::Unanswered,
        packets,
    }
}

/// The latest keepalive is not missed until the next is nearly due.
fn missed(tries: &Tries, now: Timestamp) -> u32 {
    let earlier = tries.count - 1;
    let interval = (tries.last.steady - tries.first.steady).0 / i64::from(earlier.max(1));
    earlier + u32::from(now - tries.last.steady >= Span(interval / 4 * 3))
}
