use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;

use crate::audit::{
    Applies, Check, Detector, PacketTest, PerStream, Reporter, Rule, Severity, Text, detector,
};
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::link::{Address, IpxAddress, IpxFraming, Network};
use crate::session::{
    Analysis, Event, Fact, FactKind, Forgotten, LinkId, Packet, Stamp, StreamId, Tracker,
};
use crate::wire::{Command, Dialect, Entry, Message, Protocol, Role, ServiceType};
use crate::words::first_few;

pub(super) static RULE: Rule = Rule {
    name: "unanswered-query",
    severity: Severity::Warning,
    summary: "A client asks the same again and again",
    meaning: "A client sent the same plain RIP request or SAP query five times with no answer, or eight times in quick \
        succession in spite of answers. A switch hides unicast answers, so slow repeats count only where the capture would \
        have the answer, or nobody is there to give one. A monitor that polls slowly and is answered is healthy. It is \
        reported once for each client and protocol, or once for three or more clients of a link that ask the same.",
    causes: &[
        "No router or server on the link has what it asks for, or they are set not to answer.",
        "The answers do not reach it, or it rejects them: its key, framing or network number differs.",
        "The server that is named in the answers cannot be reached, so it looks for another.",
    ],
    advice: "Capture at the client. If the answers arrive, check its settings; if not, check the router that should answer.",
    references: &["RFC 2453 section 3.9.1", "RFC 2080 section 2.4.1"],
    applies: Applies::BetweenPeers,
    check: Check::Detector(&[FactKind::Ended], detector::<UnansweredQuery>),
};

/// A client that is starting up asks three or four times before it tries something else.
const UNANSWERED_TO_REPORT: u32 = 5;
/// A NetWare client that logs in asks several times for the same server, and Windows tries each framing five times.
const QUERIES_TO_REPORT: u32 = 8;
/// So many clients that ask the same in vain have one cause, and get one finding.
const CLIENTS_TO_GROUP: usize = 3;
/// Queries that come closer together than this are one, in several framings or versions.
const ONE_QUERY: Span = Span::millis(200);
/// A client retries within this time, and a monitor polls more slowly.
const QUICK_RETRY: Span = Span::seconds(4);
/// A client that has backed off still retries within this time.
const SLOW_RETRY: Span = Span::seconds(25);
/// A broadcast or multicast response this soon after a query is taken for its answer.
const PROMPT_ANSWER: Span = Span::seconds(1);
const ALL_SERVICES: ServiceType = ServiceType(0xffff);

#[derive(Clone, Default)]
struct UnansweredQuery {
    clients: PerStream<Client>,
    /// The stream in which each station last asked.
    askers: HashMap<(LinkId, Protocol, Address), StreamId>,
    latest_to_all: HashMap<(LinkId, Protocol), LatestToAll>,
    /// The clients that are at fault in each way. It is filled at the end of the capture.
    alike: Option<HashMap<Trouble, Vec<StreamId>>>,
}

/// A link's latest broadcast or multicast responses from two senders, since a router does not answer itself.
#[derive(Clone, Default)]
struct LatestToAll([Option<(Address, Timestamp)>; 2]);

#[derive(Clone, Default)]
struct Client {
    /// The latest run of each question.
    runs: Vec<Run>,
    /// The longest run that has ended and is to be reported.
    worst: Option<Box<Run>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Question {
    subject: Subject,
    /// The router that was asked, unless all were.
    addressee: Option<Address>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    WholeTable,
    /// One IPX network.
    Network(Network),
    /// Any other list of routes, by its hash.
    Routes(u64),
    Services(ServiceType),
    NearestServer(ServiceType),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Trouble {
    on: (LinkId, Protocol),
    question: Question,
    framing: Option<IpxFraming>,
    has_answers: bool,
}

/// One question, asked several times in a row.
#[derive(Clone)]
struct Run {
    question: Question,
    first: Stamp,
    latest: (FrameId, Timestamp),
    framing: Option<IpxFraming>,
    /// The client has asked in other framings too, as one does for a while to find the link's.
    tries_framings: bool,
    queries: u32,
    answers: u32,
    first_answer: Option<FrameId>,
    is_latest_answered: bool,
    /// The capture has a unicast of this exchange, so no switch hides the answers from it.
    shows_answers: bool,
}

impl Detector for UnansweredQuery {
    fn first_message(&self) -> Option<PacketTest> {
        Some(|packet, _| packet.message.meaning == Some((Dialect::Plain, Role::Request)))
    }

    fn on_message(&mut self, packet: &Packet<'_>, analysis: &Analysis, out: &mut Reporter<'_>) {
        let Some((Dialect::Plain, role)) = packet.message.meaning else {
            return;
        };
        if analysis.duplicate_of.is_some() || packet.message.malformed.is_some() {
            return;
        }
        let on = (out.tracker.link_of(out.stream), packet.message.protocol);
        match role {
            Role::Request => self.on_query(packet, on, out),
            Role::Response => self.on_response(packet, on),
            Role::Acknowledge | Role::Obsolete => {}
        }
    }

    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        self.clients.of_event(event);
        if let Fact::Ended = event.fact {
            self.judge(out);
        }
    }

    fn forget(&mut self, gone: &Forgotten) {
        self.askers
            .retain(|&(link, ..), client| !gone.has_link(link) && gone.keeps(client));
        self.latest_to_all
            .retain(|&(link, _), _| !gone.has_link(link));
    }
}

impl UnansweredQuery {
    fn judge(&mut self, out: &mut Reporter<'_>) {
        let tracker = out.tracker;
        let fault_of = |stream| self.clients.get(stream)?.fault();
        let Some(run) = fault_of(out.stream) else {
            return;
        };
        let alike = self.alike.get_or_insert_with(|| {
            let mut alike: HashMap<_, Vec<_>> = HashMap::default();
            for (stream, run) in tracker.ids().filter_map(|id| Some((id, fault_of(id)?))) {
                alike
                    .entry(run.trouble(stream, tracker))
                    .or_default()
                    .push(stream);
            }
            alike
        });
        let last_asked = self
            .clients
            .get(out.stream)
            .and_then(Client::last_asked_in_vain);
        let text = run.text(out.sender()).over_at(last_asked);
        match alike
            .get(&run.trouble(out.stream, tracker))
            .map(Vec::as_slice)
        {
            Some([first, others @ ..]) if others.len() + 1 >= CLIENTS_TO_GROUP => {
                if *first == out.stream {
                    let names = others
                        .iter()
                        .map(|&other| tracker.sender(other).to_string());
                    let names = first_few(names, others.len());
                    let detail = format!("{} other clients did the same: {names}", others.len());
                    out.report(run.first, text.detail(detail));
                }
            }
            _ => out.report(run.first, text),
        }
    }

    fn on_query(&mut self, packet: &Packet<'_>, on: (LinkId, Protocol), out: &Reporter<'_>) {
        let (now, stream) = (packet.stamp, out.stream);
        let Some(subject) = Subject::of(&packet.message) else {
            return;
        };
        let addressee = (!packet.is_to_all()).then_some(now.dst);
        let question = Question { subject, addressee };
        self.askers.insert((on.0, on.1, station(now.src)), stream);
        let client = self.clients.of(stream);
        let Some(index) = client.runs.iter().position(|run| run.question == question) else {
            return client.begin(Run::new(question, packet));
        };
        let run = &mut client.runs[index];
        run.tries_framings |= run.framing != packet.datagram.envelope.ipx_framing;
        let (_, asked) = run.latest;
        let gap = now.steady - asked;
        if gap < ONE_QUERY {
            return;
        }
        let ports = packet.datagram.envelope.ports;
        let is_prompt = |time| (asked..=asked + PROMPT_ANSWER).contains(&time);
        let to_all = self
            .latest_to_all
            .get(&on)
            .and_then(|latest| latest.not_from(now.src));
        if ports.src == ports.dst && to_all.is_some_and(is_prompt) {
            run.on_answer(None);
        }
        // No monitor asks for the nearest server.
        let may_be_poll = || {
            !matches!(subject, Subject::NearestServer(_))
                && out.tracker.other_routers(stream).next().is_some()
        };
        let is_retry = match (run.is_latest_answered, run.shows_answers) {
            _ if gap <= QUICK_RETRY => true,
            (true, _) => false,
            (false, true) => true,
            (false, false) => gap <= SLOW_RETRY && !may_be_poll(),
        };
        if is_retry {
            run.queries = run.queries.saturating_add(1);
            run.latest = (now.frame, now.steady);
            run.is_latest_answered = false;
            return;
        }
        let next = Run {
            shows_answers: run.shows_answers,
            ..Run::new(question, packet)
        };
        let ended = std::mem::replace(run, next);
        client.end(ended);
    }

    fn on_response(&mut self, packet: &Packet<'_>, on: (LinkId, Protocol)) {
        let now = packet.stamp;
        if packet.is_to_all() {
            self.latest_to_all.entry(on).or_default().note(now);
            return;
        }
        let Some(&asker) = self.askers.get(&(on.0, on.1, station(now.dst))) else {
            return;
        };
        let runs = &mut self.clients.of(asker).runs;
        // A router with several addresses may answer from another than the one that was asked.
        let was_asked = runs
            .iter()
            .any(|run| run.question.addressee == Some(now.src));
        for run in runs {
            let is_for_another =
                was_asked && run.question.addressee.is_some_and(|asked| asked != now.src);
            if !is_for_another && run.question.subject.is_answered_by(&packet.message) {
                run.on_answer(Some(now.frame));
                run.shows_answers = true;
            }
        }
    }
}

/// An IPX client asks from network 0, and is answered on the link's own number.
fn station(address: Address) -> Address {
    match address {
        Address::Ipx(address) => Address::Ipx(IpxAddress {
            network: Network::THIS,
            ..address
        }),
        other => other,
    }
}

impl LatestToAll {
    fn note(&mut self, response: Stamp) {
        if self.0[0].is_some_and(|(sender, _)| sender != response.src) {
            self.0[1] = self.0[0];
        }
        self.0[0] = Some((response.src, response.steady));
    }

    fn not_from(&self, asker: Address) -> Option<Timestamp> {
        let mut responses = self.0.into_iter().flatten();
        responses.find_map(|(sender, time)| (station(sender) != station(asker)).then_some(time))
    }
}

impl Client {
    fn faults(&self) -> impl Iterator<Item = &Run> {
        let runs = self.runs.iter().chain(self.worst.as_deref());
        runs.filter(|run| run.is_a_fault())
    }

    fn fault(&self) -> Option<&Run> {
        self.faults().max_by_key(|run| run.queries)
    }

    /// On the capture's own clock.
    fn last_asked_in_vain(&self) -> Option<Timestamp> {
        let last_asked = |run: &Run| Some(run.first.time? + (run.latest.1 - run.first.steady));
        self.faults().filter_map(last_asked).max()
    }

    /// At the limit, the question that has gone unasked for longest is forgotten.
    fn begin(&mut self, run: Run) {
        if self.runs.len() == limits::QUESTIONS {
            self.runs.sort_by_key(|run| run.latest);
            let oldest = self.runs.remove(0);
            self.end(oldest);
        }
        self.runs.reserve_exact(1);
        self.runs.push(run);
    }

    fn end(&mut self, run: Run) {
        if run.is_a_fault()
            && self
                .worst
                .as_ref()
                .is_none_or(|worst| worst.queries < run.queries)
        {
            self.worst = Some(run.into());
        }
    }
}

impl Subject {
    /// `None` if the capture has cut the question off.
    fn of(query: &Message<'_>) -> Option<Self> {
        let is_nearest = query.command == Some(Command::NEAREST_QUERY);
        Some(match (query.query, query.entries().next()) {
            _ if query.is_truncated() => return None,
            (Some(kind), _) if is_nearest => Self::NearestServer(kind),
            (Some(kind), _) => Self::Services(kind),
            _ if query.asks_for_whole_table() => Self::WholeTable,
            (_, Some(Entry::IpxRip(entry))) if query.entry_count() == 1 => {
                Self::Network(entry.network)
            }
            _ => {
                let mut octets = Vec::new();
                query.entries().for_each(|entry| entry.emit(&mut octets));
                Self::Routes(FixedState::default().hash_one(octets))
            }
        })
    }

    fn is_answered_by(self, response: &Message<'_>) -> bool {
        let has_it = |entry| match (self, entry) {
            (Self::Network(network), Entry::IpxRip(entry)) => entry.network == network,
            (Self::Services(kind) | Self::NearestServer(kind), Entry::IpxSap(entry)) => {
                kind == entry.service_type || kind == ALL_SERVICES
            }
            _ => true,
        };
        response.is_truncated() || response.entry_count() == 0 || response.entries().any(has_it)
    }

    fn name(self) -> String {
        let of_type = |kind: ServiceType| match kind.name() {
            Some(name) => format!("of type {:#06x} ({name})", kind.0),
            None => format!("of type {:#06x}", kind.0),
        };
        match self {
            Self::WholeTable => "the whole table".into(),
            Self::Network(network) => format!("network {network}"),
            Self::Routes(_) => "the same routes".into(),
            Self::Services(kind) => format!("the services {}", of_type(kind)),
            Self::NearestServer(kind) => format!("the nearest server {}", of_type(kind)),
        }
    }
}

impl Run {
    fn new(question: Question, query: &Packet<'_>) -> Self {
        let first = query.stamp;
        Self {
            question,
            first,
            latest: (first.frame, first.steady),
            framing: query.datagram.envelope.ipx_framing,
            tries_framings: false,
            queries: 1,
            answers: 0,
            first_answer: None,
            is_latest_answered: false,
            shows_answers: question.addressee.is_some(),
        }
    }

    fn on_answer(&mut self, frame: Option<FrameId>) {
        self.answers = self
            .answers
            .saturating_add((!self.is_latest_answered).into());
        self.is_latest_answered = true;
        self.first_answer = self.first_answer.or(frame);
    }

    fn is_a_fault(&self) -> bool {
        let is_unanswered =
            self.queries - self.answers >= UNANSWERED_TO_REPORT && !self.tries_framings;
        is_unanswered || self.queries >= QUERIES_TO_REPORT
    }

    fn trouble(&self, stream: StreamId, tracker: &Tracker) -> Trouble {
        Trouble {
            on: (tracker.link_of(stream), tracker.protocol(stream)),
            question: self.question,
            framing: self.framing,
            has_answers: self.answers > 0,
        }
    }

    fn text(&self, client: Address) -> Text {
        let Self {
            queries, answers, ..
        } = *self;
        let (latest_frame, latest_time) = self.latest;
        let whom = self
            .question
            .addressee
            .map_or(String::new(), |router| format!(" {router}"));
        let asked = format!(
            "{client} asked{whom} {queries} times for {}",
            self.question.subject.name()
        );
        let ignored = answers - u32::from(self.is_latest_answered);
        let (outcome, detail) = match (ignored, self.is_latest_answered) {
            // A periodic update may follow a query by chance.
            (1.., _) if answers < queries - answers => (
                "mostly with no answer",
                format!("the capture has an answer to only {answers} of them"),
            ),
            (1.., _) => (
                "in spite of answers",
                format!(
                    "{answers} of them had an answer, so it does not get those or does not take them"
                ),
            ),
            (0, true) => (
                "before it was answered",
                "only the last has an answer in the capture".into(),
            ),
            (0, false) if self.shows_answers => (
                "with no answer",
                "the capture has unicasts of this exchange, so no switch hides the answers".into(),
            ),
            (0, false) => (
                "with no answer in the capture",
                "a switch may hide the answers, but the client acts as if it had none".into(),
            ),
        };
        let duration = latest_time - self.first.steady;
        Text::new(format!("{asked}, {outcome}"))
            .detail(format!(
                "it asked over {duration} (frames {}-{latest_frame})",
                self.first.frame
            ))
            .detail(detail)
            .related([latest_frame])
            .related(self.first_answer)
    }
}
