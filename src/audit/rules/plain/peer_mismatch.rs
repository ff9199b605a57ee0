use foldhash::HashSet;

use crate::audit::diagnosis::cause;
use crate::audit::plain_speakers::{
    Mismatch, Neighbour, RipDifference, mismatches, rip_mismatches, sorted_by, together,
};
use crate::audit::{Applies, Cause, Check, Rule, Severity, Text, Verdict};
use crate::capture::FrameId;
use crate::limits;
use crate::link::{Address, IpxFraming, Network, Node};
use crate::replay::Outcome;
use crate::wire::Protocol;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "peer-mismatch",
    severity: Severity::Warning,
    summary: "Plain speakers on one link may not be hearing each other",
    meaning: "Speakers that are on one link at one time differ in a way that can keep them from hearing each other. The \
        finding's cause says which. A RIP router may accept keys and versions that it does not send, which no packet shows. Plain RIP has no acks, so a capture cannot prove that they are meant to be neighbours. \
        It is reported once for each setup that differs from the link's commonest.",
    causes: &[
        "One sends RIPv1 and the other multicasts RIPv2, or their key ids or passwords differ.",
        "IPX stations use different framings, or give the link different network numbers.",
    ],
    advice: "Follow the finding's cause. If they are meant to be apart, give `--ignore peer-mismatch`.",
    references: &["RFC 2453 section 5"],
    applies: Applies::WhenSelected,
    check: Check::Capture(judge),
};

/// A client that is starting up tries each framing once or twice.
const QUERIES_TO_BE_SURE: u32 = 3;

fn judge(outcome: &Outcome, _: &[Address]) -> Vec<Verdict> {
    let tracker = &outcome.tracker;
    let mut verdicts: Vec<_> = rip_mismatches(tracker)
        .iter()
        .filter_map(|mismatch| of_rip(&mismatch.pair, mismatch.difference))
        .collect();
    for stations in together(tracker, &[Protocol::IpxRip, Protocol::IpxSap]) {
        let routers: Vec<_> = stations
            .iter()
            .copied()
            .filter(|station| network(station).is_some() && station.using.setup.is_response)
            .collect();
        verdicts.extend(networks_differ(&routers));
        verdicts.extend(framings_differ(&routers));
        verdicts.extend(unserved_clients(&stations));
    }
    verdicts
}

fn verdict(mismatch: &Mismatch<'_>, cause: &'static Cause, evidence: &str) -> Verdict {
    let Mismatch { odd, usual, .. } = mismatch;
    let frames = format!(
        "(frames {} and {})",
        odd.using.first.frame, usual.using.first.frame
    );
    // Nothing lets an IPX station hear another framing or network number.
    let verb = if node(*odd).is_some() {
        "cannot"
    } else {
        "may not"
    };
    let message = format!(
        "{} and {} {verb} be hearing each other",
        odd.address, usual.address
    );
    let mut text = Text::new(message)
        .related([usual.using.first.frame])
        .because(cause.shown_by(format!("{evidence} {frames}"), odd.stream));
    if mismatch.odd_count + mismatch.usual_count > 2 {
        text = text.detail(format!(
            "the link has {} like the first, and {} like the second",
            counted(mismatch.odd_count, "speaker"),
            mismatch.usual_count
        ));
    }
    Verdict::new(odd.location(), text)
}

fn of_rip(mismatch: &Mismatch<'_>, difference: RipDifference) -> Option<Verdict> {
    let [odd, usual] = [mismatch.odd, mismatch.usual].map(|router| router.address);
    let [own, theirs] = [mismatch.odd, mismatch.usual].map(|router| router.using.setup);
    let (cause, evidence) = match difference {
        RipDifference::Version => {
            let (own, theirs) = (own.version?, theirs.version?);
            let evidence = format!("{odd} sends version {own}, and {usual} version {theirs}");
            (&cause::VERSION, evidence)
        }
        RipDifference::KeyId => {
            let (own, theirs) = (own.key_id?, theirs.key_id?);
            let evidence = format!("{odd} uses key id {own}, and {usual} key id {theirs}");
            (&cause::KEY_ID, evidence)
        }
        RipDifference::Password => (
            &cause::PASSWORD,
            format!("{odd} and {usual} send different passwords"),
        ),
        // The rule `auth-mismatch` reports this difference.
        RipDifference::Authentication => return None,
    };
    let unless = match difference {
        RipDifference::Version => {
            "all is well if each is set to receive both versions (RFC 2453 section 5.1)"
        }
        _ => "all is well if each has the other's key in its key chain",
    };
    let mut verdict = verdict(mismatch, cause, &evidence);
    verdict.text = verdict.text.detail(unless);
    Some(verdict)
}

fn framing(station: &Neighbour<'_>) -> Option<IpxFraming> {
    station.using.setup.framing
}

fn network(station: &Neighbour<'_>) -> Option<Network> {
    station.using.setup.network
}

fn node(station: Neighbour<'_>) -> Option<Node> {
    match station.address {
        Address::Ipx(address) => Some(address.node),
        _ => None,
    }
}

/// A station speaks both RIP and SAP, and counts once.
fn each_once<'a>(stations: impl IntoIterator<Item = Neighbour<'a>>) -> Vec<Neighbour<'a>> {
    let by_station = sorted_by(stations, |station| {
        (node(*station), framing(station), network(station))
    });
    by_station
        .into_iter()
        .filter_map(|uses| {
            uses.into_iter()
                .max_by_key(|station| station.using.sendings)
        })
        .collect()
}

fn networks_differ(routers: &[Neighbour<'_>]) -> Vec<Verdict> {
    let describe = |mismatch: Mismatch<'_>| {
        let [own, theirs] = [mismatch.odd, mismatch.usual].map(|router| router.using.setup.network);
        let evidence = format!(
            "in the same framing, one calls the link network {}, and the other {}",
            own?, theirs?
        );
        Some(verdict(&mismatch, &cause::IPX_NETWORK, &evidence))
    };
    let are_two_nodes = |one, other| node(one) != node(other);
    sorted_by(each_once(routers.to_vec()), framing)
        .into_iter()
        .flat_map(|alike| mismatches(sorted_by(alike, network), are_two_nodes))
        .filter_map(describe)
        .collect()
}

/// Routers that give one network number to different framings. With different numbers, they are two networks by design.
fn framings_differ(routers: &[Neighbour<'_>]) -> Vec<Verdict> {
    let bound: HashSet<_> = routers
        .iter()
        .map(|&router| (node(router), router.using.setup.framing))
        .collect();
    let has_framing_of = |one: Neighbour<'_>, other: Neighbour<'_>| {
        bound.contains(&(node(one), other.using.setup.framing))
    };
    let are_apart = |one, other| !has_framing_of(one, other) && !has_framing_of(other, one);
    sorted_by(each_once(routers.to_vec()), network)
        .into_iter()
        .flat_map(|alike| mismatches(sorted_by(alike, framing), are_apart))
        .filter_map(|mismatch| of_framing(&mismatch, "speaks"))
        .collect()
}

/// Clients that ask only in framings in which nobody responds, while a server is heard in another.
fn unserved_clients(stations: &[Neighbour<'_>]) -> Vec<Verdict> {
    let responders = stations
        .iter()
        .copied()
        .filter(|station| station.using.setup.is_response);
    let served: HashSet<_> = responders
        .clone()
        .map(|station| station.using.setup.framing)
        .collect();
    let reached: HashSet<_> = stations
        .iter()
        .filter(|station| served.contains(&station.using.setup.framing))
        .map(|&station| node(station))
        .collect();
    // By its second broadcast, a server has used every framing that it has.
    let servers = each_once(
        responders.filter(|station| station.using.first.is_to_all() && station.using.sendings > 1),
    );
    let clients = stations.iter().copied().filter(|&station| {
        !reached.contains(&node(station)) && station.using.sendings >= QUERIES_TO_BE_SURE
    });
    let describe = |clients: Vec<Neighbour<'_>>| {
        let with_server = |&client: &Neighbour<'_>| {
            servers
                .iter()
                .take(limits::SERVERS_COMPARED)
                .position(|server| server.using.overlaps(client.using))
        };
        let (client, server) = clients
            .iter()
            .find_map(|client| Some((*client, servers[with_server(client)?])))?;
        let mismatch = Mismatch {
            odd: client,
            usual: server,
            odd_count: clients.len(),
            usual_count: servers.len(),
        };
        let nodes: HashSet<_> = clients.iter().map(|&client| node(client)).collect();
        let asking = stations
            .iter()
            .filter(|&&station| nodes.contains(&node(station)));
        let streams = asking.map(|station| station.stream).collect();
        Some(of_framing(&mismatch, "asks in")?.explaining(streams, FrameId::default()))
    };
    sorted_by(each_once(clients), framing)
        .into_iter()
        .filter_map(describe)
        .collect()
}

fn of_framing(mismatch: &Mismatch<'_>, verb: &str) -> Option<Verdict> {
    let Mismatch { odd, usual, .. } = mismatch;
    let evidence = format!(
        "{} {verb} {}, and {} speaks {}",
        odd.address, odd.using.setup.framing?, usual.address, usual.using.setup.framing?
    );
    Some(verdict(mismatch, &cause::FRAMING, &evidence))
}
