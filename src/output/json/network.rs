//! `network --json` and `reach --json`.

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::{Source, Text, seconds};
use crate::capture::FrameId;
use crate::link::Address;
use crate::network::{Evidence, Holding, Reason, Standing};
use crate::output::network::overview::{LinkView, Overview, RouterView};
use crate::output::network::survey::Survey;
use crate::output::values::time::rfc3339;
use crate::session::{DestinationId, SessionId, SessionState};
use crate::wire::{Destination, Dialect, Metric, Protocol};

/// What `trig-rip network --json` prints for one capture.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Network<'a> {
    file: &'a str,
    /// A hub first, and then those with the worst links.
    routers: Vec<Router<'a>>,
    /// The worst first.
    links: Vec<Link<'a>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Router<'a> {
    /// What `--name` calls it, or else its lowest address. No two are alike.
    name: &'a str,
    addresses: Vec<Text<Address>>,
    /// The destinations that it offers at the end, and is not seen to have learned.
    originates: Vec<Text<&'a Destination>>,
    /// Why its addresses are taken for one router.
    evidence: &'a [Evidence],
    /// Whether the capture marks its packets as sent by the capturing host.
    capturing_host: bool,
}

/// A session on a demand circuit, or all the plain speakers of one protocol on a link.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Link<'a> {
    /// The names of its routers. There is one if the peer is not known.
    routers: Vec<&'a str>,
    /// Their addresses on this link, in the same order.
    addresses: Vec<Text<Address>>,
    protocol: Protocol,
    dialect: Dialect,
    /// In plain RIP, that of the speaker that most needs looking at.
    state: SessionState,
    /// In plain RIP, each speaker has one.
    sessions: Vec<SessionId>,
    /// The capture interface, with any VLAN, DLCI or tunnel.
    link: String,
    /// The rules that have a finding in those sessions.
    findings: &'a [&'static str],
    /// RFC 3339, in UTC: the last message of the session that `state` is of.
    time: Option<String>,
}

/// One line of `trig-rip reach --json`: how one router stands with one destination at the end of the capture.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Reach<'a> {
    file: &'a str,
    /// A prefix, an IPX network (`00a44c01`) or a service (`0004:FS_1`).
    destination: Text<&'a Destination>,
    /// What `--name` calls the router, or else its lowest address.
    router: &'a str,
    addresses: Vec<Text<Address>>,
    state: Holding,
    /// As the route was advertised to the router, or by an origin. The router adds its own cost.
    metric: Option<Metric>,
    /// The address of the neighbour that it has, or may have, the route from.
    via: Option<Text<Address>>,
    /// What that neighbour is called.
    via_name: Option<&'a str>,
    /// RFC 3339, in UTC: when this state began. For a router that was never sent the route, when the origin announced it.
    since: Option<String>,
    /// The same as `since`.
    time: Option<String>,
    /// `since`, in seconds since the capture's first frame.
    time_relative: Option<f64>,
    /// The session in which it was sent the route, or lost it.
    session: Option<SessionId>,
    reason: Option<Reason>,
    /// A shorter prefix that it has in place of a route that it lacks.
    covered_by: Option<Text<&'a Destination>>,
    /// The rule of the finding that explains the state.
    finding: Option<&'static str>,
    /// That finding's frame.
    finding_frame: Option<FrameId>,
    #[serde(flatten)]
    source: Option<Source>,
}

impl<'a> Network<'a> {
    pub(crate) fn new(overview: &'a Overview<'_>) -> Self {
        Self {
            file: &overview.file.name,
            routers: overview
                .routers
                .iter()
                .map(|view| Router::new(view, overview))
                .collect(),
            links: overview
                .links
                .iter()
                .map(|link| Link::new(link, overview))
                .collect(),
        }
    }
}

impl<'a> Router<'a> {
    fn new(view: &RouterView, overview: &'a Overview<'_>) -> Self {
        let router = &overview.outcome.routers[view.id];
        let tracker = &overview.outcome.tracker;
        let originates = view.originates.iter();
        Self {
            name: &overview.labels[view.id],
            addresses: router.addresses.iter().copied().map(Text).collect(),
            originates: originates
                .map(|origin| Text(tracker.destination(origin.destination)))
                .collect(),
            evidence: &router.evidence,
            capturing_host: router.is_capturing_host,
        }
    }
}

impl<'a> Link<'a> {
    fn new(link: &'a LinkView<'_>, overview: &'a Overview<'_>) -> Self {
        let session = link.session;
        let mut sessions: Vec<_> = link.ends.iter().map(|end| end.session.id).collect();
        sessions.dedup();
        Self {
            routers: link
                .ends
                .iter()
                .map(|end| &overview.labels[end.router])
                .collect(),
            addresses: link.ends.iter().map(|end| Text(end.address)).collect(),
            protocol: session.protocol,
            dialect: session.dialect,
            state: session.state,
            sessions,
            link: session.link.to_string(),
            findings: &link.rules,
            time: session.times.1.map(rfc3339),
        }
    }
}

impl<'a> Reach<'a> {
    pub(crate) fn new(
        survey: &'a Survey<'_>,
        destination: DestinationId,
        standing: &Standing,
    ) -> Self {
        let (routers, tracker) = (&survey.outcome.routers, &survey.outcome.tracker);
        let via = survey.via(standing);
        let time = survey.time(standing.since);
        let finding = survey.explanation(destination, standing);
        Self {
            file: &survey.file.name,
            destination: Text(tracker.destination(destination)),
            router: &survey.labels[standing.router],
            addresses: routers[standing.router]
                .addresses
                .iter()
                .copied()
                .map(Text)
                .collect(),
            state: standing.holding,
            metric: standing.metric,
            via: via.map(|(stream, _)| Text(tracker.sender(stream))),
            via_name: via.map(|(_, router)| &survey.labels[router]),
            since: time.map(rfc3339),
            time: time.map(rfc3339),
            time_relative: seconds(survey.file.since_start(time)),
            session: standing.stream.map(|stream| tracker.session_of(stream)),
            reason: standing.reason,
            covered_by: standing.covered_by.map(|id| Text(tracker.destination(id))),
            finding: finding.map(|finding| finding.rule.name),
            finding_frame: finding.and_then(|finding| finding.frame),
            source: finding.and_then(|finding| Source::of(finding.frame?)),
        }
    }
}
