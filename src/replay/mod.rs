//! The one replay. Every command reads a capture through here, and so sees the same events.

mod batch;
mod both_ends;
mod checker;
mod ending;
mod finder;
mod first_message;
mod keys;
mod monitor;
mod observer;
mod outcome;
mod pipeline;
mod run;
mod settings;
#[cfg(test)]
mod tests;
mod times;

#[cfg(test)]
pub(crate) use both_ends::Unmatched;
pub(crate) use both_ends::{BothEnds, Plan, are_two_ends, line_up, replay_both_ends};
pub(crate) use first_message::wrong_link_type;
pub(crate) use keys::KeyUse;
pub(crate) use monitor::{Monitor, Running, monitor};
pub(crate) use observer::{Observation, Observer, PacketFilter};
pub(crate) use outcome::{Failure, Outcome};
pub(crate) use pipeline::replay_on_two_threads;
pub(crate) use run::replay;
pub(crate) use settings::Settings;
pub(crate) use times::moment::{Bound, Moment, Zone};
pub(crate) use times::recorded_times::RecordedTimes;
pub(crate) use times::steps_back::StepsBack;
pub(crate) use times::window::{Bounds, Place, Window};
