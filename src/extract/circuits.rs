//! Which frames a cut has besides its messages: those that control their circuits, and ICMP's errors about them.

use std::cell::Cell;

use foldhash::HashSet;
use roaring::RoaringTreemap;

use super::messages::{Messages, Scope};
use super::original::{Error, Request, dissector, each_frame};
use super::survey::Survey;
use crate::link::{Address, Control, Field, Found, Link, Mac, Signal};
use crate::replay::Place;

/// All the frames of a cut.
#[derive(Default, PartialEq)]
pub(super) struct Frames {
    pub whole: RoaringTreemap,
    /// The other frames of X.25 on the same circuits. Without them, the packets in a TCP stream may not be found.
    pub x25: RoaringTreemap,
    /// The last frame of the time that the cut covers. The cut need not have it.
    pub last: u64,
}

/// The circuits that some messages came over.
#[derive(Default)]
struct Circuits {
    are_all: bool,
    /// Their links, and the links that carry those.
    links: HashSet<Link>,
    /// The sender of each PPPoE frame, by itself and with its receiver.
    stations: HashSet<(Mac, Option<Mac>)>,
    /// The stations that have dialled their PPPoE lines.
    hosts: HashSet<Mac>,
    addresses: HashSet<[Address; 2]>,
}

/// The PPPoE calls of the chosen hosts so far, in a capture that does not give a frame's receiver.
#[derive(Default)]
struct Calls {
    /// The latest request of PPPoE discovery was from one of those hosts.
    is_dialling: bool,
    sessions: HashSet<Link>,
}

impl Calls {
    /// An access concentrator sends to other sites too, so a frame's sender is not enough.
    fn take(&mut self, control: &Control, link: &Link, is_from_host: bool) -> bool {
        let is_discovery = control.is_pppoe_discovery();
        let is_of_host = match control.signal {
            Signal::Request(_) if is_discovery => {
                self.is_dialling = is_from_host;
                is_from_host
            }
            Signal::Offer | Signal::Refuse | Signal::Accept(_) if is_discovery => self.is_dialling,
            _ => is_from_host || self.sessions.contains(link),
        };
        if is_of_host && link.is_pppoe_session() {
            self.sessions.insert(link.clone());
        } else {
            self.sessions.remove(link);
        }
        is_of_host
    }
}

impl Circuits {
    fn of(messages: &Messages, survey: &Survey, request: &Request<'_>) -> Self {
        let mut circuits = Self {
            are_all: request.chooses_every_session(),
            ..Self::default()
        };
        for path in messages.paths.iter().map(|&index| &survey.paths[index]) {
            let links = path.member_links.iter().chain([&path.link]);
            circuits.links.extend(links.flat_map(Link::with_carriers));
            circuits.addresses.insert([path.src, path.dst]);
            if let [Some(src), dst] = path.stations {
                circuits.stations.extend([(src, None), (src, dst)]);
                circuits.stations.extend(dst.map(|dst| (dst, Some(src))));
            }
        }
        // A line may have had calls that carried no message.
        let tracker = &survey.outcome.tracker;
        for id in tracker
            .ids()
            .filter(|&id| request.policy.includes(id, tracker))
        {
            for line in tracker.lines_of(id) {
                circuits.links.insert(line.link.clone());
                circuits.hosts.extend(line.host);
            }
        }
        circuits
    }

    fn has_link(&self, link: &Link) -> bool {
        self.are_all || self.links.contains(link)
    }

    fn has_control(&self, control: &Control, link: &Link, calls: &mut Calls) -> bool {
        let is_pppoe = control.is_pppoe_discovery() || link.is_pppoe_session();
        match control.sender.mac() {
            Some(sender) if is_pppoe && !self.are_all && control.dst_mac.is_none() => {
                calls.take(control, link, self.hosts.contains(&sender))
                    || (link.is_pppoe_session() && self.has_link(link))
            }
            // Each call has a new session, and an Ethernet carries other hosts' sessions too.
            Some(sender) if is_pppoe && !self.are_all => {
                let receiver = control.dst_mac.filter(|mac| !mac.is_group());
                self.stations.contains(&(sender, receiver))
            }
            _ => self.has_link(link),
        }
    }
}

fn is_keepalive(control: &Control) -> bool {
    matches!(
        control.signal,
        Signal::EchoRequest { .. } | Signal::EchoReply { .. } | Signal::Keepalive { .. }
    )
}

impl Frames {
    pub(super) fn choose(
        messages: &Messages,
        survey: &Survey,
        request: &Request<'_>,
        scope: Scope,
    ) -> Result<Self, Error> {
        let circuits = Circuits::of(messages, survey, request);
        let bounds = request.policy.window.in_capture(survey.outcome.start);
        let mut frames = Self {
            whole: messages.frames.clone(),
            ..Self::default()
        };
        let (first_message, last_message) = (messages.frames.min(), messages.frames.max());
        let mut calls = Calls::default();
        let mut dissector = dissector(&request.settings.tracker.ports);
        each_frame(&mut request.open()?, survey.outcome.frames, |frame| {
            let number = frame.number.0;
            let place = Place {
                frame: frame.number.into(),
                time: frame.time,
            };
            let is_early = scope < Scope::FromStart
                && first_message.is_none_or(|first| number < first)
                && bounds.since.is_some_and(|since| since.is_after(place));
            let is_late = scope < Scope::ToEnd
                && last_message.is_none_or(|last| number > last)
                && bounds.until.is_some_and(|until| until.is_before(place));
            if is_late {
                return Ok(());
            }
            frames.last = number;
            let is_kept = Cell::new(false);
            let keep_if = |is_wanted: bool| is_kept.set(is_kept.get() || is_wanted);
            let mut fragments = Vec::new();
            let mut of_x25 = Vec::new();
            dissector.trace(
                frame,
                |found| match found {
                    // The set-up of a call counts however long ago it was.
                    Found::Control(control, _) if is_early && is_keepalive(control) => {}
                    Found::Control(control, link) => {
                        keep_if(circuits.has_control(control, link, &mut calls))
                    }
                    Found::Unreachable(error) if !is_early => {
                        keep_if(circuits.addresses.contains(&[error.src, error.dst]));
                    }
                    _ => {}
                },
                |field| match field {
                    Field::Statement(trace) | Field::X25Header(trace) if is_kept.get() => {
                        fragments.extend(trace.frames().map(|frame| frame.0));
                    }
                    Field::X25Stream(trace) => of_x25.extend(trace.frames().map(|frame| frame.0)),
                    Field::X25Handshake(link) => keep_if(circuits.has_link(link)),
                    _ => {}
                },
            );
            if !of_x25.is_empty() && circuits.has_link(dissector.link()) {
                frames.x25.extend(of_x25);
            }
            if is_kept.get() {
                frames.whole.extend(fragments.into_iter().chain([number]));
            }
            Ok(())
        })?;
        Ok(frames)
    }
}
