//! What the checks say to the router: they ask for its routes, and announce and withdraw ours.

use std::collections::BTreeMap;

use super::peer::{Heard, Peer, Stop};
use super::prefixes::METRIC;
use crate::capture::FrameNumber;
use crate::speaker::{Mark, Millis, Pdu, RequestForm, Route, Target};
use crate::wire::{Dialect, Metric};

/// The router's latest metric for each destination, and the frame that had it.
pub(super) type Table = BTreeMap<Target, (Metric, FrameNumber)>;

/// Why a check has no result.
pub(super) enum NotJudged {
    Skip(String),
    Stop(Stop),
}

impl From<Stop> for NotJudged {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub(super) fn skip(reason: impl Into<String>) -> NotJudged {
    NotJudged::Skip(reason.into())
}

pub(super) const NOT_ACKNOWLEDGED: &str =
    "the router does not acknowledge our responses; see `ack`";
const NOT_ANSWERED: &str = "the router does not answer a request; see `request`";

pub(super) struct Withdrawal {
    pub target: Target,
    pub frame: FrameNumber,
    pub time: Millis,
}

/// The probe's conversation with the router, and what the checks have found out about it.
pub(super) struct Conversation<'a> {
    pub peer: Peer<'a>,
    pub prefixes: Vec<Target>,
    pub acknowledges: bool,
    pub answers: bool,
    /// The withdrawal that is made early, so that its hold-down runs beside the other checks.
    pub withdrawal: Option<Withdrawal>,
    /// Whether the user named the checks, so that each may take as long as it needs.
    pub has_no_time_limit: bool,
    /// Tells the user of a long wait, and of what it is for.
    pub on_wait: &'a dyn Fn(Millis, &str),
}

impl Conversation<'_> {
    /// Sends a request in this form. Gives its frame, and the first packet of its answer.
    pub(super) fn ask_in(
        &mut self,
        form: RequestForm,
    ) -> Result<(FrameNumber, Option<Heard>), Stop> {
        self.peer.settle()?;
        self.peer.speaker.codec.request_form = form;
        let request = self.peer.send(&Pdu::Request)?;
        let is_demand = self.peer.dialect() == Dialect::Demand;
        let is_answer = |pdu: &Pdu| pdu.is_flush() || is_demand && pdu.is_response();
        Ok((
            request,
            self.peer.wait_for(self.peer.timers.retransmit, is_answer)?,
        ))
    }

    /// Tries the form of request that was answered last, and then the other.
    pub(super) fn ask(&mut self) -> Result<(FrameNumber, Option<Heard>), Stop> {
        let form = self.peer.speaker.codec.request_form;
        let other = match form {
            RequestForm::Empty => RequestForm::WholeTableEntry,
            RequestForm::WholeTableEntry => RequestForm::Empty,
        };
        let mut asked = self.ask_in(form)?;
        if asked.1.is_none() {
            asked = self.ask_in(other)?;
        }
        self.answers = asked.1.is_some();
        Ok(asked)
    }

    /// The first packet of an answer, with its ack not yet sent.
    pub(super) fn answer(&mut self) -> Result<Heard, NotJudged> {
        if !self.answers {
            return Err(skip(NOT_ANSWERED));
        }
        self.ask()?.1.ok_or_else(|| skip(NOT_ANSWERED))
    }

    /// What the router answers to a request now.
    pub(super) fn table(&mut self) -> Result<Table, NotJudged> {
        let first = self.answer()?.frame;
        self.peer.settle()?;
        let since = self.heard_since(first);
        let latest_flush = since.iter().rposition(|heard| heard.pdu.is_flush());
        Ok(table_of(&since[latest_flush.unwrap_or(0)..]))
    }

    /// All that the router has said and not taken back.
    pub(super) fn advertised(&self) -> Table {
        table_of(&self.peer.heard)
    }

    /// The packets heard from this frame on.
    pub(super) fn heard_since(&self, frame: FrameNumber) -> &[Heard] {
        let heard = &self.peer.heard;
        &heard[heard.partition_point(|heard| heard.frame < frame)..]
    }

    /// The first frame in which the router names this destination.
    pub(super) fn first_mention(&self, target: Target) -> Option<FrameNumber> {
        let mut heard = self.peer.heard.iter();
        Some(
            heard
                .find(|heard| heard.pdu.metric_of(target).is_some())?
                .frame,
        )
    }

    pub(super) fn own_routes(&self) -> Vec<Route> {
        self.peer.speaker.core.database.local().collect()
    }

    /// A prefix that the router has never named, so that naming it shows that it has taken our
    /// route.
    pub(super) fn unused_prefix(&self) -> Result<Target, NotJudged> {
        let own = self.own_routes();
        let is_unused = |target: &Target| {
            self.first_mention(*target).is_none() && own.iter().all(|route| route.0 != *target)
        };
        self.prefixes
            .iter()
            .copied()
            .find(is_unused)
            .ok_or_else(|| {
                skip(
                    "the router already lists every documentation prefix that is left; \
                 wait for its hold-down timer",
                )
            })
    }

    /// A route of ours that the router has had time to take, and that stays until the end.
    pub(super) fn lasting_route(&mut self) -> Result<Target, NotJudged> {
        if let Some(&(target, _)) = self.own_routes().first() {
            return Ok(target);
        }
        let target = self.unused_prefix()?;
        self.announce(target)?;
        Ok(target)
    }

    /// Whether the router shows which of our routes it holds, by poisoning them.
    pub(super) fn poisons(&mut self) -> Result<bool, NotJudged> {
        let has_shown = |conversation: &Self| {
            conversation
                .peer
                .announced
                .iter()
                .any(|&target| conversation.first_mention(target).is_some())
        };
        if !has_shown(self) {
            self.lasting_route()?;
            self.table()?;
        }
        Ok(has_shown(self))
    }

    pub(super) fn announce(&mut self, target: Target) -> Result<FrameNumber, NotJudged> {
        let frame = self.change(target, Some(METRIC))?;
        self.wait_for_updates()?;
        Ok(frame)
    }

    pub(super) fn withdraw(&mut self, target: Target) -> Result<Withdrawal, NotJudged> {
        let frame = self.change(target, None)?;
        let time = self.peer.now();
        self.wait_for_updates()?;
        Ok(Withdrawal {
            target,
            frame,
            time,
        })
    }

    /// Changes one of our routes, and waits until the router has acknowledged the change.
    pub(super) fn change(
        &mut self,
        target: Target,
        metric: Option<Metric>,
    ) -> Result<FrameNumber, NotJudged> {
        if !self.acknowledges {
            return Err(skip(NOT_ACKNOWLEDGED));
        }
        let now = self.peer.now();
        self.peer
            .speaker
            .core
            .database
            .set_local(target, metric, now);
        self.deliver()
    }

    /// Sends our whole table, and gives the frame of our last response.
    pub(super) fn send_table(&mut self) -> Result<FrameNumber, NotJudged> {
        let now = self.peer.now();
        self.peer.speaker.send_table(now);
        self.deliver()
    }

    fn deliver(&mut self) -> Result<FrameNumber, NotJudged> {
        self.acknowledges = self.peer.deliver()?;
        self.acknowledges
            .then_some(self.peer.latest_response)
            .ok_or_else(|| skip(NOT_ACKNOWLEDGED))
    }

    /// Waits for the router's triggered updates, so that none is mistaken for the next check's.
    pub(super) fn wait_for_updates(&mut self) -> Result<(), Stop> {
        self.peer.wait(self.peer.update_delay())?;
        self.peer.settle()
    }

    /// A response that changes nothing. It has an entry where possible.
    pub(super) fn idle_response(&mut self) -> Pdu {
        let mut routes = self.own_routes();
        routes.extend(
            self.unused_prefix()
                .ok()
                .map(|target| (target, Metric::INFINITY)),
        );
        self.peer.next_response(routes)
    }

    /// Sends a response. Gives its frame, and the first ack of its number.
    pub(super) fn exchange(
        &mut self,
        response: &Pdu,
    ) -> Result<(FrameNumber, Option<Heard>), Stop> {
        let frame = self.peer.send(response)?;
        let ack = self.peer.wait_for(self.peer.timers.retransmit, |pdu| {
            has_number_of(pdu, response)
        })?;
        Ok((frame, ack))
    }
}

/// Whether this is an ack with the response's number.
pub(super) fn has_number_of(pdu: &Pdu, response: &Pdu) -> bool {
    matches!(*pdu, Pdu::Ack { sequence, .. } if response.sequence() == Some(sequence))
}

fn table_of(packets: &[Heard]) -> Table {
    let mut table = Table::new();
    let mut update = None;
    for Heard { frame, pdu, .. } in packets {
        // Each RFC 1582 update is the whole table.
        if let Pdu::Response {
            sequence,
            mark: Mark::Fragment(..),
            ..
        } = *pdu
            && update != Some(sequence)
        {
            update = Some(sequence);
            table.clear();
        }
        table.extend(
            pdu.routes()
                .iter()
                .map(|&(target, metric)| (target, (metric, *frame))),
        );
    }
    table
}
