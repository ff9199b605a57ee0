//! What a rule uses to read events, to remember, and to report.

use dyn_clone::DynClone;

use super::text::Text;
use super::verdict::Verdict;
use super::wording::noun;
use crate::link::Address;
use crate::replay::Outcome;
use crate::session::{
    Analysis, DestinationId, Event, Fact, Forgotten, Packet, ResponseNumber, Stamp, StreamId,
    Tracker,
};
use crate::words::first_few;

pub(crate) type PacketTest = fn(&Packet<'_>, &Analysis) -> bool;

/// A rule's check, with its memory. There is one for each capture.
pub(crate) trait Detector: DynClone + Send {
    /// The test for the first message that [`Detector::on_message`] needs. It gets every message from that one on.
    fn first_message(&self) -> Option<PacketTest> {
        None
    }

    /// Takes each message that is in a stream, before the message's events.
    fn on_message(&mut self, _: &Packet<'_>, _: &Analysis, _: &mut Reporter<'_>) {}

    /// Takes the kinds of event that the rule names, and [`Fact::Forked`] and [`Fact::Retired`].
    fn on_event(&mut self, _: &Event, _: &mut Reporter<'_>) {}

    /// Drops the ids that it keeps, other than the keys of a [`PerStream`].
    fn forget(&mut self, _: &Forgotten) {}

    /// Judges what it has remembered, once the routers are known. To ask changes nothing.
    fn verdicts(&self, _: &Outcome) -> Vec<Verdict> {
        Vec::new()
    }
}

dyn_clone::clone_trait_object!(Detector);

pub(crate) fn detector<T: Detector + Default + 'static>() -> Box<dyn Detector> {
    Box::<T>::default()
}

/// A detector's memory of each stream.
#[derive(Clone, Default)]
pub(crate) struct PerStream<T>(Vec<T>);

impl<T: Clone + Default> PerStream<T> {
    /// Call it for every event, so that a stream that is copied keeps its memory, and a retired one frees it.
    pub(crate) fn of_event(&mut self, event: &Event) -> &mut T {
        match event.fact {
            Fact::Forked { original } => self.copy(original, event.stream),
            Fact::Retired => *self.of(event.stream) = T::default(),
            _ => {}
        }
        self.of(event.stream)
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }

    pub(crate) fn get(&self, stream: StreamId) -> Option<&T> {
        self.0.get(stream.index())
    }

    pub(crate) fn of(&mut self, stream: StreamId) -> &mut T {
        if self.0.len() <= stream.index() {
            self.extend_to(stream);
        }
        &mut self.0[stream.index()]
    }

    #[cold]
    fn extend_to(&mut self, stream: StreamId) {
        self.0.resize_with(stream.index() + 1, T::default);
    }

    #[cold]
    fn copy(&mut self, original: StreamId, copy: StreamId) {
        *self.of(copy) = self.of(original).clone();
    }
}

#[derive(Clone)]
pub(super) enum ReportKind {
    Single,
    /// A finding that may have no text. The number distinguishes it from others about the same frame.
    Common(u64),
    OfPacket(ResponseNumber),
}

/// Takes one rule's findings about the stream of the present event.
pub(crate) struct Reporter<'a> {
    /// The tracker, as it stands after the message that caused the event.
    pub tracker: &'a Tracker,
    pub stream: StreamId,
    /// Each finding, after the message that it is about.
    pub(super) reports: Vec<Report>,
    /// The rule has had so many findings that further ones are only counted.
    pub(super) is_only_counting: bool,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(tracker: &'a Tracker, stream: StreamId) -> Self {
        Self {
            tracker,
            stream,
            reports: Vec::new(),
            is_only_counting: false,
        }
    }

    pub(crate) fn sender(&self) -> Address {
        self.tracker.sender(self.stream)
    }

    pub(crate) fn receiver(&self) -> Option<Address> {
        self.tracker.receiver(self.stream)
    }

    /// The stream's receiver: an address, or words for a peer that is not known.
    pub(crate) fn peer(&self) -> String {
        self.receiver()
            .map_or("the peer".into(), |peer| peer.to_string())
    }

    /// A destination as text, in the form in which the stream's sender gave it.
    pub(crate) fn destination(&self, destination: DestinationId) -> String {
        self.tracker.name_of(destination, self.stream)
    }

    /// "10.1.0.0/24, 10.2.0.0/24, 10.3.0.0/24 and 20 more".
    pub(crate) fn first_few(
        &self,
        destinations: impl ExactSizeIterator<Item = DestinationId>,
    ) -> String {
        let count = destinations.len();
        first_few(
            destinations.map(|destination| self.destination(destination)),
            count,
        )
    }

    /// "route", or for SAP "service".
    pub(crate) fn noun(&self) -> &'static str {
        noun(self.tracker.protocol(self.stream))
    }

    /// `at` is the message that the finding is about.
    pub(crate) fn report(&mut self, at: Stamp, text: Text) {
        self.reports.push((at, text, ReportKind::Single));
    }

    /// Reports a finding that healthy traffic may cause with every message. Its text is made only if it can be listed.
    /// `about` tells it from other findings about the same frame.
    pub(crate) fn report_common(
        &mut self,
        at: Stamp,
        about: u64,
        text: impl FnOnce(&Self) -> Text,
    ) {
        let text = if self.is_only_counting {
            Text::default()
        } else {
            text(self)
        };
        self.reports.push((at, text, ReportKind::Common(about)));
    }

    /// Reports a fault that recurs each time the packet is sent. The repeats are counted in one finding.
    pub(crate) fn report_packet(&mut self, at: Stamp, packet: ResponseNumber, text: Text) {
        self.reports.push((at, text, ReportKind::OfPacket(packet)));
    }
}

/// A finding as a rule reports it, with the message that it is about.
pub(super) type Report = (Stamp, Text, ReportKind);
