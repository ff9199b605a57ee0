//! Finds the line that a control packet or a datagram is on, and keeps the lines within their limit.

use std::collections::{BTreeMap, VecDeque};

use foldhash::HashMap;

use super::call::{CallEvent, LineId, Moment};
use super::key::{Key, Kind, Place};
use super::line::{Carried, Context, Line};
use super::outage::Outage;
use crate::capture::{End, FrameId, Span, Timestamp};
use crate::limits;
use crate::link::{Control, ControlProtocol, Link, Mac, Options, Party, Signal, Transport};

/// An answer on another link is taken for that of a request no older than this.
const PROMPT_ANSWER: Span = Span::seconds(1);

#[derive(Clone, Default)]
pub(crate) struct Lines {
    lines: BTreeMap<LineId, Record>,
    by_key: HashMap<Key, LineId>,
    made: u64,
    /// The latest requests on lines of which the capture has shown only one direction.
    requests: VecDeque<Request>,
    /// Of two captures, the one whose calls are passed on. The other has the same calls.
    calls_from: Option<End>,
    /// When the capture last lost frames.
    last_loss: Option<Timestamp>,
    /// The number of lines made at which it is next worth looking for some to forget.
    next_sweep: u64,
    events: Vec<CallEvent>,
}

#[derive(Clone)]
struct Record {
    line: Line,
    /// The keys of its present PPPoE session.
    session_keys: Vec<Key>,
    /// For an LMI, the PVCs that it has listed.
    pvcs: Vec<LineId>,
    /// For an LMI, the frame of its latest full status.
    full_status: Option<FrameId>,
}

#[derive(Clone)]
struct Request {
    line: LineId,
    /// What its answer would be.
    answer: Signal,
    sender: Party,
    time: Timestamp,
}

impl Lines {
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Line> {
        self.lines.values().map(|record| &record.line)
    }

    /// `None` if the line has been forgotten, or was one direction of another.
    pub(crate) fn get(&self, id: LineId) -> Option<&Line> {
        Some(&self.lines.get(&id)?.line)
    }

    /// The lines that carry a link, innermost first. `stations` are the frame's Ethernet addresses.
    pub(crate) fn carrying(
        &self,
        link: &Link,
        stations: Option<[Mac; 2]>,
        end: Option<End>,
    ) -> impl Iterator<Item = LineId> {
        let places = std::iter::successors(Some(Place::new(link, end)), |place| place.carrier());
        places.flat_map(move |place| {
            let session = stations
                .filter(|_| place.is_pppoe_session())
                .and_then(|stations| self.find(place.session_key(stations)));
            Kind::ALL.into_iter().filter_map(move |kind| match kind {
                Kind::PointToPoint if session.is_some() => session,
                _ => self.find(place.key(kind)),
            })
        })
    }

    /// What has happened to calls since this was last asked.
    pub(crate) fn take_events(&mut self) -> Vec<CallEvent> {
        let mut events = std::mem::take(&mut self.events);
        events.retain(|(CallEvent::Began(call) | CallEvent::Ended { call, .. })| {
            let end = call.start.frame.end;
            self.calls_from = self.calls_from.or(end);
            self.calls_from == end
        });
        events
    }

    pub(crate) fn has_events(&self) -> bool {
        !self.events.is_empty()
    }

    /// Returns the packet's line, if that is new.
    pub(crate) fn on_control(
        &mut self,
        control: &Control,
        link: &Link,
        now: Moment,
    ) -> Option<LineId> {
        self.make_room(now);
        let place = Place::new(link, now.frame.end);
        let made = self.made;
        let id = if control.is_pppoe_discovery() || place.is_pppoe_session() {
            self.pppoe_line(control, link, now)?
        } else {
            let id = self.line_at(place.key(Kind::of(control.protocol)), control, link, now)?;
            self.join_directions(id, control, link, now)
        };
        let last_loss = self.last_loss;
        self.with_line(id, now, |line, cx| {
            if last_loss.is_some_and(|loss| loss >= line.latest.steady) {
                line.forget_unanswered();
            }
            line.on_control(control, cx);
        });
        match control.signal {
            Signal::PvcActive | Signal::PvcInactive if self.made > made => self.list_pvc(id, place),
            Signal::FullStatus => self.on_full_status(id, control, now),
            _ => {}
        }
        (self.made > made).then_some(id)
    }

    pub(crate) fn on_datagram(&mut self, id: LineId, carried: Carried, now: Moment) {
        self.with_line(id, now, |line, cx| line.on_datagram(carried, cx));
    }

    /// The routers of a spent line have spoken in a later call.
    pub(crate) fn on_redial(&mut self, id: LineId, now: Moment) {
        self.with_line(id, now, |line, _| line.on_redial(now));
    }

    /// The line carried the routing of this protocol before its first control packet.
    pub(crate) fn note_routed(&mut self, id: LineId, transport: Transport) {
        if let Some(record) = self.lines.get_mut(&id) {
            record.line.note_routed(transport);
        }
    }

    /// The capture has lost frames, up to this time.
    pub(crate) fn on_capture_loss(&mut self, until: Timestamp) {
        self.last_loss = Some(until);
    }

    /// Judges what is overdue at the end of the capture, and ends every call.
    pub(crate) fn finish(&mut self, end_of: impl Fn(Option<End>) -> Moment) {
        for Record { line, .. } in self.lines.values_mut() {
            if self
                .last_loss
                .is_some_and(|loss| loss >= line.latest.steady)
            {
                line.forget_unanswered();
            }
            line.check_keepalives(end_of(line.latest.frame.end));
        }
        let ends = self.iter().map(|line| {
            let now = end_of(line.latest.frame.end);
            (line.id, now, self.outage_under(line).is_some())
        });
        for (id, now, is_cut_off) in Vec::from_iter(ends) {
            self.with_line(id, now, |line, cx| {
                if is_cut_off {
                    line.lose_call(cx);
                }
                line.finish(cx);
            });
        }
    }

    /// The present outage of a line that carries this one, as the way to the switch carries a PVC.
    pub(crate) fn outage_under(&self, line: &Line) -> Option<&Outage> {
        let carriers = self.carrying(&line.link, None, line.end);
        let carriers = carriers.skip_while(|&id| id != line.id).skip(1);
        let mut outages = carriers
            .filter_map(|id| self.get(id))
            .flat_map(Line::outages);
        outages.find(|outage| outage.end.is_none() && outage.only.is_none())
    }

    fn find(&self, key: Key) -> Option<LineId> {
        let id = *self.by_key.get(&key)?;
        self.lines.contains_key(&id).then_some(id)
    }

    fn with_line(
        &mut self,
        id: LineId,
        now: Moment,
        act: impl FnOnce(&mut Line, &mut Context<'_>),
    ) {
        let events = &mut self.events;
        if let Some(record) = self.lines.get_mut(&id) {
            act(&mut record.line, &mut Context { now, events });
        }
    }

    /// The line that has this key, which is made if there is none and the limit allows.
    fn line_at(&mut self, key: Key, control: &Control, link: &Link, now: Moment) -> Option<LineId> {
        let id = self.find(key).or_else(|| self.add(control, link, now))?;
        self.by_key.insert(key, id);
        Some(id)
    }

    fn add(&mut self, control: &Control, link: &Link, now: Moment) -> Option<LineId> {
        let id = LineId(self.made);
        self.made += 1;
        if self.lines.len() >= limits::LINES {
            return None;
        }
        let record = Record {
            line: Line::new(id, Kind::of(control.protocol), link, now),
            session_keys: Vec::new(),
            pvcs: Vec::new(),
            full_status: None,
        };
        self.lines.insert(id, record);
        Some(id)
    }

    /// A PPPoE line is its host's, since each call may have a new session id.
    fn pppoe_line(&mut self, control: &Control, link: &Link, now: Moment) -> Option<LineId> {
        let place = Place::new(link, now.frame.end);
        let is_discovery = control.is_pppoe_discovery();
        match control.signal {
            Signal::Request(_) if is_discovery => self.on_dial(control, link, now),
            Signal::Offer | Signal::Refuse | Signal::Accept(_) if is_discovery => {
                let id = self.line_at(place.host_key(control.dst_mac), control, link, now)?;
                if place.is_pppoe_session() {
                    self.begin_session(id, control, link, place);
                }
                Some(id)
            }
            _ => self
                .find(session_key(control, place))
                .or_else(|| self.on_unknown_session(control, link, now)),
        }
    }

    fn on_dial(&mut self, control: &Control, link: &Link, now: Moment) -> Option<LineId> {
        let place = Place::new(link, now.frame.end);
        let host = control.sender.mac();
        let id = self.line_at(place.host_key(host), control, link, now)?;
        // Linux SLL does not give the destination of the answer.
        self.by_key.insert(place.host_key(None), id);
        self.end_session(id);
        let line = &mut self.lines.get_mut(&id)?.line;
        line.host = host;
        line.move_to(link);
        Some(id)
    }

    /// Takes a packet of a session whose PADS the capture does not have.
    fn on_unknown_session(
        &mut self,
        control: &Control,
        link: &Link,
        now: Moment,
    ) -> Option<LineId> {
        let place = Place::new(link, now.frame.end);
        let host_keys = [control.sender.mac(), control.dst_mac].map(|mac| place.host_key(mac));
        let hosts = host_keys.map(|key| self.get(self.find(key)?));
        let dialling = hosts.iter().flatten().find(|line| line.is_in_discovery());
        let has_dialled = hosts.iter().flatten().any(|line| line.host.is_some());
        let id = match (control.signal, dialling) {
            (Signal::Request(_) | Signal::Accept(_), Some(line)) => line.id,
            // The access concentrator may not know yet that its host has given up this session.
            (Signal::Terminate(_) | Signal::TerminateAck | Signal::EchoRequest { .. }, _)
                if has_dialled =>
            {
                return None;
            }
            _ => self.add(control, link, now)?,
        };
        // Either station may be the host.
        for key in host_keys {
            if self.find(key).is_none() {
                self.by_key.insert(key, id);
            }
        }
        self.begin_session(id, control, link, place);
        Some(id)
    }

    fn begin_session(&mut self, id: LineId, control: &Control, link: &Link, place: Place<'_>) {
        self.end_session(id);
        let Some(record) = self.lines.get_mut(&id) else {
            return;
        };
        record.session_keys = vec![session_key(control, place), place.key(Kind::PointToPoint)];
        record.line.move_to(link);
        let keys = record.session_keys.iter();
        self.by_key.extend(keys.map(|&key| (key, id)));
    }

    fn end_session(&mut self, id: LineId) {
        let Some(record) = self.lines.get_mut(&id) else {
            return;
        };
        for key in record.session_keys.drain(..) {
            if self.by_key.get(&key) == Some(&id) {
                self.by_key.remove(&key);
            }
        }
    }

    /// Makes two lines one if one has the answers to the other's requests. Returns the packet's line.
    fn join_directions(
        &mut self,
        id: LineId,
        control: &Control,
        link: &Link,
        now: Moment,
    ) -> LineId {
        self.with_line(id, now, |line, _| line.note_sender(control.sender));
        if control.protocol != ControlProtocol::Lcp
            || self.get(id).is_none_or(|line| line.is_two_way)
        {
            return id;
        }
        if let Some(answer) = answer_to(control.signal) {
            self.requests.truncate(limits::UNANSWERED_CONTROL - 1);
            self.requests.push_front(Request {
                line: id,
                answer,
                sender: control.sender,
                time: now.steady,
            });
            return id;
        }
        let Some(asker) = self.asker(id, control, Place::new(link, now.frame.end), now) else {
            return id;
        };
        let (older, newer) = (id.min(asker), id.max(asker));
        self.with_line(older, now, |line, _| line.is_two_way = true);
        if older != newer
            && let Some(Record { line, .. }) = self.lines.remove(&newer)
        {
            let key = Place::new(&line.link, line.end).key(Kind::PointToPoint);
            self.by_key.insert(key, older);
            let events = &mut self.events;
            line.abandon(&mut Context { now, events });
        }
        older
    }

    /// The line of the request that a packet answers. Its own comes first.
    fn asker(
        &self,
        id: LineId,
        control: &Control,
        place: Place<'_>,
        now: Moment,
    ) -> Option<LineId> {
        let is_answered = |request: &&Request| {
            request.answer == control.signal
                && request.sender.is_opposite(control.sender)
                && now.steady - request.time <= PROMPT_ANSWER
        };
        let askers = self.requests.iter().filter(is_answered);
        let askers = askers.filter_map(|request| self.get(request.line));
        let is_reverse = |line: &&Line| {
            !line.is_two_way && place.may_be_reverse_of(Place::new(&line.link, line.end))
        };
        let has_own_request = self.requests.iter().any(|request| {
            request.line == id
                && request.answer == control.signal
                && request.sender == control.sender
                && matches!(control.sender, Party::Interface(_))
        });
        let asker = askers.filter(is_reverse).min_by_key(|line| line.id != id);
        has_own_request.then_some(id).or(asker.map(|line| line.id))
    }

    fn list_pvc(&mut self, pvc: LineId, place: Place<'_>) {
        let lmi = place
            .carrier()
            .and_then(|lmi| self.find(lmi.key(Kind::Lmi)));
        if let Some(record) = lmi.and_then(|lmi| self.lines.get_mut(&lmi)) {
            record.pvcs.push(pvc);
        }
    }

    /// A PVC that has been deleted is left out of the full status.
    fn on_full_status(&mut self, lmi: LineId, control: &Control, now: Moment) {
        let Some(record) = self.lines.get_mut(&lmi) else {
            return;
        };
        // A long report comes in parts, of which only the last is called full.
        let previous = record.full_status.replace(now.frame);
        let mut pvcs = std::mem::take(&mut record.pvcs);
        pvcs.retain(|&pvc| self.get(pvc).is_some());
        for &pvc in &pvcs {
            self.with_line(pvc, now, |line, cx| {
                if Some(line.latest.frame) <= previous {
                    line.on_unlisted(control, cx);
                }
            });
        }
        self.lines
            .entry(lmi)
            .and_modify(|record| record.pvcs = pvcs);
    }

    /// Near the limit, forgets the half of the lines without routing that have been silent for longest.
    fn make_room(&mut self, now: Moment) {
        if self.made < self.next_sweep {
            return;
        }
        self.next_sweep = self.made + limits::LINES as u64 / 4;
        if self.lines.len() >= limits::LINES / 4 * 3 {
            let unrouted = self.iter().filter(|line| !line.is_routed());
            let mut unrouted = Vec::from_iter(unrouted.map(|line| (line.latest.frame, line.id)));
            unrouted.sort_unstable();
            for &(_, id) in &unrouted[..unrouted.len() / 2] {
                self.with_line(id, now, |line, cx| {
                    cx.now = line.latest;
                    line.finish(cx);
                });
                self.lines.remove(&id);
            }
        }
        self.by_key.retain(|_, id| self.lines.contains_key(id));
    }
}

fn session_key(control: &Control, place: Place<'_>) -> Key {
    match control.sender.mac().zip(control.dst_mac) {
        Some(stations) => place.session_key(stations.into()),
        None => place.key(Kind::PointToPoint),
    }
}

fn answer_to(request: Signal) -> Option<Signal> {
    match request {
        Signal::Request(options) if options != Options::default() => Some(Signal::Accept(options)),
        Signal::EchoRequest { id } => Some(Signal::EchoReply { id }),
        _ => None,
    }
}
