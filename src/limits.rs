//! The bounds on what a capture can make us hold, and on what is read, tried and shown.
//! `docs/captures.md` lists them for users.

use std::time::Duration;

const MIB: usize = 1 << 20;

/// Octets in one pcap record or pcapng block.
pub(crate) const RECORD_SIZE: usize = 16 * MIB;
/// Interfaces in one pcapng file.
pub(crate) const INTERFACES: usize = 65_536;
/// Rises of pcapng's drop counters that are kept apart. Later ones join their interface's latest.
pub(crate) const DROP_REPORTS: usize = 4096;
/// Octets of history that a zstd frame may ask for. gzip and lz4 cannot ask for as much.
pub(crate) const DECOMPRESSION_WINDOW: usize = 128 * MIB;
/// Tunnels, keys and VLAN tags around one datagram.
pub(crate) const TUNNEL_DEPTH: usize = 32;
/// Octets held for IP and multilink fragments that are still incomplete.
pub(crate) const REASSEMBLY_MEMORY: usize = 64 * MIB;
/// Of those, the octets for X.25's calls and their incomplete packet sequences.
pub(crate) const X25_MEMORY: usize = REASSEMBLY_MEMORY / 4;
/// Messages among which the original of a duplicate frame is looked for, at least. A time would not
/// do, since dumpcap writes each interface's frames in batches.
pub(crate) const DUPLICATE_SEARCH: usize = 1792;
/// Sessions in one capture, unless `--max-sessions` says otherwise.
pub(crate) const SESSIONS: usize = 100_000;
/// Routes in one capture, unless `--max-routes` says otherwise.
pub(crate) const ROUTES: usize = 4_000_000;
/// Responses and their resends that are remembered at one time, over all sessions.
pub(crate) const OUTSTANDING_UPDATES: usize = 1_000_000;
/// The remembered responses may hold this many times the route limit in entries.
pub(crate) const COPIES_OF_A_ROUTE: usize = 8;
/// A stream's latest responses, which are remembered for the give-up time.
pub(crate) const RESPONSES_KEPT_LONG: usize = 32;
/// A stream's latest acknowledged responses, which are remembered for four retransmit timers.
pub(crate) const RESPONSES_KEPT_BRIEFLY: usize = 4096;
/// A stream's responses that are searched for one with the same number from before a restart.
pub(crate) const RESPONSES_SEARCHED: usize = 256;
/// The latest resends of one response that are remembered. All are counted.
pub(crate) const RESENDS: usize = 8;
/// A stream's latest runs of skipped sequence numbers, which a late response may still fill.
pub(crate) const SEQUENCE_GAPS: usize = 1024;
/// A stream's latest responses, against which the order of another is weighed.
pub(crate) const RESPONSES_WEIGHED: usize = 64;
/// The responses that may follow one whose order is in doubt, before it is decided.
pub(crate) const UNDECIDED_RESPONSES: usize = 32;
/// The ways to order a stream's undecided responses that are followed at one time.
pub(crate) const HYPOTHESES: usize = 48;
/// The settings that are remembered of one speaker. It may send two versions, use two keys, or have all four IPX framings.
pub(crate) const SETUPS: usize = 8;
/// The sizes that got through, and the poisoned routes, that are kept of a stream as evidence for a cause.
pub(crate) const EVIDENCE: usize = 8;
/// Pairs of routers whose ICMP errors are kept as evidence for a cause.
pub(crate) const ICMP_ERRORS: usize = 4096;
/// Combinations of link, addresses and command whose stream is remembered. Others are looked up again.
pub(crate) const KNOWN_FLOWS: usize = 1 << 16;
/// The latest periods in which the capture was seeing a link. A silence in an earlier one blames nobody.
pub(crate) const VISIBLE_PERIODS: usize = 256;
/// The gaps between a link's frames that are kept, each longer than all later ones.
pub(crate) const VISIBLE_GAPS: usize = 16;
/// Periods in which the capture lost frames. The last is extended to cover further losses.
pub(crate) const LOSS_PERIODS: usize = 4096;
/// Circuits that are followed at one time. Those that carry no RIP and have been silent for longest are forgotten first.
pub(crate) const LINES: usize = 32_768;
/// A circuit's latest outages, which are kept. Earlier ones are counted.
pub(crate) const OUTAGES: usize = 16;
/// The latest circuits that are known to carry one stream: the members of a bundle, or a PVC and its LMI.
pub(crate) const LINES_OF_A_STREAM: usize = 16;
/// The latest LCP requests, among which the one that a packet on another interface answers is looked for.
pub(crate) const UNANSWERED_CONTROL: usize = 16;
/// Links among which those on a newly seen circuit are looked for.
pub(crate) const LINKS_SEARCHED: usize = 1024;
/// Streams that are tried as a partner, on each side of an address. The peer is nearly always the nearest.
pub(crate) const NEAREST_STREAMS: usize = 16;
/// Links among which the members of a multilink bundle are looked for.
pub(crate) const BUNDLE_MEMBERS: usize = 64;
/// How far back the incarnation of a delayed packet may be. Each restart counts as two.
pub(crate) const EARLIER_INCARNATIONS: i32 = 6;
/// The longest step forward in RFC 1582's sequence numbers that is believed without an earlier long step.
pub(crate) const SEQUENCE_STEP: u16 = 0x4000;
/// The intervals of a plain speaker from which its usual one is found. Beyond that, an even selection is kept.
pub(crate) const UPDATE_INTERVALS: usize = 128;
/// The plain speakers of each setup among which two that were on a link together are looked for.
pub(crate) const SPEAKERS_COMPARED: usize = 16;
/// The routes of a plain router that are looked for in what its neighbour sends back.
pub(crate) const ROUTES_COMPARED: usize = 256;
/// The first streams on a link, among which a plain router's neighbours are looked for.
pub(crate) const STREAMS_SEARCHED: usize = 256;
/// The neighbours of a plain router whose routes and pace are compared with its own.
pub(crate) const OTHER_ROUTERS: usize = 32;
/// The routers that are told apart among those that originate one route, and the routes that are tried as evidence.
pub(crate) const STREAMS_COMPARED: usize = 8;
/// The links of a router, in a capture that begins late, among which a neighbour's second one is looked for.
pub(crate) const OTHER_LINKS: usize = 256;
/// The plain speakers on one link among which a withdrawal is told from poisoned reverse.
pub(crate) const SEGMENT_SPEAKERS: usize = 64;
/// The different queries of one client whose repeats are counted at one time.
pub(crate) const QUESTIONS: usize = 8;
/// The IPX servers among which one that was on a link with an unserved client is looked for.
pub(crate) const SERVERS_COMPARED: usize = 16;
/// A rule's latest findings, among which the same one from another peer of a multicast is looked for.
pub(crate) const RECENT_FINDINGS: usize = 64;
/// The frames without RIP, in each second, that show the capture to be seeing their links.
pub(crate) const OTHER_FRAMES_A_SECOND: u32 = 64;
/// The equal packets in the sender's capture among which an arrival's own is looked for.
pub(crate) const ALIKE_PACKETS: usize = 128;
/// The wrongly matched packets that may be left out when two clocks are lined up.
pub(crate) const CLOCK_MISMATCHES: usize = 16;
/// The pairs of equal packets that vote for the links and the offset of two captures. The rarest come first.
pub(crate) const OFFSET_VOTES: usize = 1 << 20;
/// The first and the last of a run of equal packets that vote, in all.
pub(crate) const REPEATS_THAT_VOTE: usize = 24;
/// The pairs of links in two captures among which the one that gives the clocks' offset is looked for.
pub(crate) const LINKS_TRIED: usize = 16;
/// The offsets that are tried for each of those.
pub(crate) const OFFSETS_TRIED: usize = 8;
/// The packets that are compared to find that offset, and again to find the other links that two captures share.
pub(crate) const PACKETS_COMPARED: usize = 1 << 23;
/// The messages of two captures that are read to tell whether they are the ends of one link.
pub(crate) const MESSAGES_COMPARED: u64 = 4096;
/// The ack times, resend intervals or delays of a stream from which their median is found. Beyond that, an even selection is kept.
pub(crate) const TIME_SAMPLES: usize = 1024;
/// Peers that hear one router's multicast.
pub(crate) const MULTICAST_PEERS: usize = 1024;
/// Octets held for the messages of two captures while their fate is not yet known.
pub(crate) const MATCHING_MEMORY: usize = 64 * MIB;
/// Packets of each of two captures that are remembered, to know their late copies.
pub(crate) const MATCHED_PACKETS: usize = 1 << 17;
/// Packets of two captures from which their links, clocks and routers are worked out.
pub(crate) const SURVEY_PACKETS: usize = 1 << 17;
/// The different headers among those.
pub(crate) const SURVEY_HEADERS: usize = 1 << 15;
/// The packets of one capture with the same header among those. The first are kept.
pub(crate) const SURVEY_REPEATS: usize = 1 << 15;
/// Sources and destinations, on each link, that are matched between two captures.
pub(crate) const SURVEY_FLOWS: usize = 1 << 16;
/// Findings listed for each rule, unless `--max-findings` says otherwise. The rest are counted.
pub(crate) const FINDINGS_PER_RULE: usize = 1000;
/// Findings of each rule that a stall, or a loss in the capture around their time, can excuse. Later ones stand.
pub(crate) const EXCUSABLE_FINDINGS: usize = 100_000;
/// Frames that one finding lists as related.
pub(crate) const RELATED_FRAMES: usize = 64;
/// Destinations that one finding lists.
pub(crate) const DESTINATIONS: usize = 25;
/// Changes that `routes --history` lists. The latest are kept.
pub(crate) const HISTORY: usize = 100_000;
/// A stream's unacknowledged changes that `reach` looks at for each ack. The others wait for a later one.
pub(crate) const AWAITED_CHANGES: usize = 1024;
/// Packets that a probe sends and hears, in all.
pub(crate) const PROBE_PACKETS: u64 = 20_000;
/// Octets that a probe hears.
pub(crate) const PROBE_OCTETS: usize = 16 << 20;
/// Brackets and negations around one test of a display filter.
pub(crate) const FILTER_NESTING: usize = 64;
/// Octets in a key file.
pub(crate) const KEY_FILE_SIZE: usize = MIB;
/// Octets in a settings file.
pub(crate) const SETTINGS_FILE_SIZE: usize = MIB;

/// The limit that a capture went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Exceeded {
    #[error(
        "a packet is nested past the tunnel depth limit of {TUNNEL_DEPTH}; \
         look for a routing loop, and remove the frame with editcap"
    )]
    TunnelDepth,
    #[error(
        "incomplete RIP fragments fill the reassembly memory limit of {} MiB; \
         capture again without a filter that drops the later fragments",
        REASSEMBLY_MEMORY / MIB
    )]
    ReassemblyMemory,
    #[error("more sessions than the limit of {0}; raise it with --max-sessions")]
    Sessions(usize),
    #[error("more routes than the limit of {0}; raise it with --max-routes")]
    Routes(usize),
    #[error(
        "more outstanding updates than the limit of {OUTSTANDING_UPDATES}; \
         split the capture with `editcap -c`"
    )]
    OutstandingUpdates,
    #[error(
        "a multicast reaches more peers than the limit of {MULTICAST_PEERS}; \
         filter the capture down to the routers in question"
    )]
    MulticastPeers,
    #[error(
        "the messages that follow a lost one fill the matching memory limit of {} MiB; \
         filter both captures down to the routers in question",
        MATCHING_MEMORY / MIB
    )]
    MatchingMemory,
    #[error("more frames than two captures can be numbered with; split both with `editcap -i`")]
    PairedFrames,
}

/// A queue's first push would make room for four. Most streams of a capture at the session limit never need a second.
pub(crate) fn push_sparingly<T>(queue: &mut std::collections::VecDeque<T>, item: T) {
    if queue.capacity() == 0 {
        queue.reserve_exact(1);
    }
    queue.push_back(item);
}

// Reading frames.

/// Octets of an interface's name that are read. No system allows a name as long.
pub(crate) const INTERFACE_NAME: usize = 256;
/// Files of a merge that are held open. Others that overlap them in time are opened for each read.
/// macOS allows a process 256.
pub(crate) const OPEN_FILES: usize = 128;
/// A capture's first frames that are tried as other link types, until one has RIP.
pub(crate) const LINK_TYPE_FRAMES: u64 = 16_384;
/// Packets of IP or IPX among those frames, after which the link type is taken to be known.
pub(crate) const LINK_TYPE_PACKETS: usize = 64;
/// Octets of padding and FCS that may follow an IPv6 packet under MPLS, which does not name it.
pub(crate) const IPV6_TRAILER: usize = 8;
/// The least time for which a fragment waits for the rest of its packet; the most is twice this.
/// Linux waits 30 s, and RFC 8200 says 60 s.
pub(crate) const FRAGMENT_SECONDS: i64 = 30;
/// Fragments of a multilink packet that are looked for on each side of the newest one.
pub(crate) const MULTILINK_FRAGMENTS: usize = 128;
/// Multilink fragments that may wait under one sequence number. Where the capture records no
/// direction, both ends and other bundles share the numbers.
pub(crate) const MULTILINK_SENDERS: usize = 4;
/// Frames after which a multilink fragment is taken for part of a lost packet, since numbers wrap.
pub(crate) const MULTILINK_FRAMES: u64 = 2048;
/// Ways of joining multilink fragments that are tried when one arrives.
pub(crate) const MULTILINK_TRIALS: usize = 128;
/// Octets in a multilink packet whose lengths and checksum are checked. PPP's usual largest is 1500.
pub(crate) const MULTILINK_CHECKED_SIZE: usize = 4096;
/// Multilink sequence numbers that are remembered. A repeat among them shows that senders share them.
pub(crate) const MULTILINK_RECENT_NUMBERS: usize = 64;
/// Packets in one X.25 packet sequence, and TCP segments in one packet. The largest datagram takes
/// this many of the usual size.
pub(crate) const X25_PIECES: usize = 512;
/// Gaps in one direction of an XOT connection that a retransmission may still fill.
pub(crate) const XOT_GAPS: usize = 16;
/// Octets after such a gap that are kept while no packet is seen to start in them.
pub(crate) const XOT_UNPARSED: usize = 16 * 1024;
/// How far back an XOT segment may lie in its stream, and still be a retransmission.
pub(crate) const XOT_WINDOW: i64 = 1 << 20;
/// Time for which a pipe is still read after Ctrl-C, SIGTERM or SIGHUP, for what its writer has yet to hand over.
pub(crate) const PIPE_AFTER_INTERRUPT: Duration = Duration::from_millis(500);
/// Time in which a further SIGTERM or SIGHUP is the same request. `timeout` and a closing terminal each send two.
pub(crate) const REPEATED_SIGNAL: std::time::Duration = std::time::Duration::from_secs(1);

// The capture program of `-i`.

/// The kernel's buffer for it.
pub(crate) const CAPTURE_BUFFER_MIB: usize = 32;
/// Octets of a frame that tcpdump keeps, which is more than a jumbo frame has. In immediate mode each packet takes
/// this much of the buffer, so with the default a burst of 130 updates would overflow it.
pub(crate) const TCPDUMP_SNAP_LENGTH: usize = 16_000;
/// Octets that are kept from the end of its standard error.
pub(crate) const PROGRAM_MESSAGES: usize = 8 * 1024;
/// Time that it has to end before it is killed.
pub(crate) const PROGRAM_EXIT: std::time::Duration = std::time::Duration::from_secs(1);
/// Time after its end in which a signal to us shows that the end was asked for.
pub(crate) const SIGNAL_AFTER_PROGRAM: std::time::Duration = std::time::Duration::from_millis(200);

// The `mib` command.

/// Combinations of sender, link and audience that are counted, for each session of the session limit.
pub(crate) const MIB_FLOWS_PER_SESSION: usize = 4;
/// Kinds of authentication that are counted for one sender and audience.
pub(crate) const MIB_AUTHENTICATION_KINDS: usize = 8;
/// Routers on one link whose MIBs are printed together.
pub(crate) const MIB_ROUTERS: usize = 1024;

// The `calls` command.

/// Routes, pairs of routers and ports that are told apart as reasons for calls.
pub(crate) const CALL_REASONS: usize = 1 << 17;
/// Those that are told apart within one call. The cheaper half is then counted as one.
pub(crate) const REASONS_OF_A_CALL: usize = 64;
/// Calls that may begin and end during another, and still be listed after it.
pub(crate) const CALLS_SORTED: usize = 4096;
/// Rows of what is to blame.
pub(crate) const BLAME_ROWS: usize = 12;

// Reports for people. What they leave out is counted.

/// Steps of a capture's clock that are kept, to give each route the time that the capture gives its frame.
pub(crate) const CLOCK_STEPS: usize = 65_536;
/// Senders of each file that are compared, to see whether one file continues another.
pub(crate) const ROTATION_SENDERS: usize = 64;
/// Characters in a router's name.
pub(crate) const NAME_CHARACTERS: usize = 100;
/// Rows of a session in `flow`, past which only findings are unfolded.
pub(crate) const FLOW_ROWS: usize = 1000;
/// Sessions of one capture in the text report.
pub(crate) const TEXT_SESSIONS: usize = 200;
/// Routers that are named at each end of `--both-ends`.
pub(crate) const ROUTERS_AT_AN_END: usize = 4;
/// Rows of a table of `network` or `reach`, past which it keeps half as many and those in trouble.
pub(crate) const NETWORK_ROWS: usize = 40;
/// Destinations that `reach` gives in full.
pub(crate) const REACH_DETAILS: usize = 3;
/// Pairs of a destination and a router that `reach` looks at for its list.
pub(crate) const REACH_STANDINGS: usize = 1_000_000;
/// Routers with the same neighbours that each get a box in a drawing.
pub(crate) const PICTURE_SPOKES: usize = 12;
/// Boxes of a drawing for Graphviz or Mermaid.
pub(crate) const GRAPH_BOXES: usize = 200;
/// Boxes of the HTML report's drawing.
pub(crate) const HTML_BOXES: usize = 30;
/// Findings of one capture in the HTML report.
pub(crate) const HTML_FINDINGS: usize = 100;
/// Sessions of one capture that the HTML report lists.
pub(crate) const HTML_SESSIONS: usize = 100;
/// Sessions of one capture that the HTML report draws.
pub(crate) const HTML_LADDERS: usize = 12;
/// Rows of a ladder in the HTML report, past which only findings are unfolded.
pub(crate) const HTML_ROWS: usize = 100;
/// Routes of one table in the HTML report.
pub(crate) const HTML_ROUTES: usize = 100;

// The `extract` command.

/// Octets of frames that wait for the rest of their messages, so that secrets can be overwritten.
pub(crate) const EXTRACT_MEMORY: usize = 32 << 20;
/// Different passwords that get different replacements. Further ones share one.
pub(crate) const EXTRACT_PASSWORDS: usize = 1 << 16;
/// Combinations of link, sender and destination.
pub(crate) const EXTRACT_PATHS: usize = 1 << 20;
/// Findings of each rule that are compared between a capture and its cut.
pub(crate) const EXTRACT_FINDINGS: usize = 10_000;

// The `probe` command.

/// Times that each way of authenticating is tried at first contact, and that the last withdrawal is sent.
pub(crate) const PROBE_TRIES: usize = 3;
/// The longest wait for the router's timers in `flush-expiry`, unless the user named the check.
pub(crate) const PROBE_CHECK_SECONDS: u64 = 150;
/// The longest wait for a pause in the traffic, in multiples of the time that an update may take.
pub(crate) const PROBE_SETTLING_DELAYS: u64 = 6;

// `watch`.

/// The sessions that it follows, unless `--max-sessions` says otherwise.
pub(crate) const SESSIONS_WATCHED: usize = 10_000;
/// The latest findings of one rule in one stream that it keeps, besides the first.
pub(crate) const REPEATS_OF_A_FINDING: usize = 3;
/// How long it remembers a destination that no router has any more.
pub(crate) const WITHDRAWN_ROUTES_KEPT: Duration = Duration::from_secs(3600);
/// How long it remembers a session that has no route and no open finding.
pub(crate) const EMPTY_SESSIONS_KEPT: Duration = Duration::from_secs(24 * 3600);
/// The sessions that have series of their own in the file for Prometheus.
pub(crate) const SESSIONS_IN_METRICS: usize = 500;
