//! Every weight by which the hypotheses about doubtful sequence numbers are compared.
//!
//! Each is needed: without it, more simulated links are misjudged, or a test in `session/tests` fails.

/// How unlikely something is. Each unit roughly halves the odds, and costs add up.
pub(super) type Cost = f64;

/// A router that restarts sends a request and then a flush (RFC 2091 section 4.1).
pub(super) const RESTART_AFTER_REQUEST: Cost = 3.0;
/// The restarted router's latest request may have been lost, or its flush been slow to follow.
pub(super) const RESTART_NEAR_REQUEST: Cost = 8.0;
/// The restarted router's flush, or all its requests, must have been lost or never sent.
pub(super) const RESTART_UNANNOUNCED: Cost = 10.0;
/// Routers count from 0 or 1, but no RFC says that they must.
pub(super) const ANY_FIRST_NUMBER: Cost = 12.0;
/// All the other packets of an incarnation must have been lost.
pub(super) const UNSEEN_INCARNATION: Cost = 4.0;
/// Numbers were used up, or a router came back, sooner than timers allow.
pub(super) const TOO_SOON: Cost = 4.0;
/// The link must have held a packet back. A longer delay than any before costs more.
pub(super) const DELAY: Cost = 4.0;
/// With several packets in flight, a resend follows later numbers as a matter of course. It must cost
/// less than a delay, or every resend would pass for a packet from before a restart.
pub(super) const RESEND: Cost = 2.0;
/// A resend that leaves routes out needs a change in them, as well as a lost packet.
pub(super) const SHORTER_RESEND: Cost = 4.0;
/// A number below any that is remembered follows a silence in which its sender would have given up.
pub(super) const AFTER_GIVING_UP: Cost = 6.0;
/// The sender's IP ids contradict the order. They can be wrong, since a host may count in more than one way.
pub(super) const AGAINST_IP_IDS: Cost = 12.0;

/// A hypothesis that is this much less likely than the best is dropped.
pub(super) const MARGIN: Cost = 20.0;
/// A hypothesis that is less than this behind the best is still plausible.
pub(super) const PLAUSIBLE: Cost = 8.0;
/// At the end, a hypothesis that leaves wrong routes wins even if it is this far behind. To miss them is the worse mistake.
pub(super) const WRONG_ROUTES: Cost = 3.0;
/// On a link that is known to delay packets, a hypothesis that leaves wrong routes wins from this far behind.
pub(super) const WRONG_ROUTES_AMID_DELAYS: Cost = 20.0;
