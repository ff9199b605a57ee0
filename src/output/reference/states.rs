//! What the states of sessions and routes mean, for `explain`.

#[derive(serde::Serialize)]
pub(crate) struct State {
    #[serde(rename = "state")]
    pub name: &'static str,
    /// What the state is of: "session" or "route".
    pub of: &'static str,
    pub meaning: &'static str,
}

const fn of_session(name: &'static str, meaning: &'static str) -> State {
    State {
        name,
        of: "session",
        meaning,
    }
}

const fn of_route(name: &'static str, meaning: &'static str) -> State {
    State {
        name,
        of: "route",
        meaning,
    }
}

pub(crate) static STATES: [State; 12] = [
    of_session(
        "settled",
        "Every response is acknowledged, and every request answered",
    ),
    of_session(
        "pending",
        "Something is unacknowledged or unanswered, and it is too soon to tell",
    ),
    of_session(
        "stalled",
        "Something is overdue, a sender is stuck, or a late packet has left wrong routes",
    ),
    of_session(
        "down",
        "The link is down, or one router has given the other up",
    ),
    of_session(
        "one-way",
        "Only one direction was captured, so delivery cannot be judged",
    ),
    of_session(
        "periodic",
        "It is plain RIP, where each speaker is a session and there are no acks",
    ),
    of_session(
        "silent",
        "It is a plain speaker that has shut down, or whose updates have stopped",
    ),
    of_route(
        "permanent",
        "It is acknowledged, and kept until it is withdrawn",
    ),
    of_route(
        "unconfirmed",
        "No ack was seen for it or its withdrawal, or the link is down, so the receiver may or may not have it",
    ),
    of_route(
        "aging",
        "It has not been advertised since a flush, or its circuit is down. It expires with the database timer",
    ),
    of_route(
        "temporary",
        "It is from plain RIP, and kept while it is repeated",
    ),
    of_route(
        "hold-down",
        "It is withdrawn or has expired, and is deleted after the hold-down timer",
    ),
];
