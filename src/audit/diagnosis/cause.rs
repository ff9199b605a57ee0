//! The causes that a silence can be given, behind `explain` and `docs/causes.md`.

use crate::capture::FrameId;
use crate::circuit::LineId;
use crate::link::Address;
use crate::session::StreamId;

#[derive(Debug, PartialEq, Eq, Hash, serde::Serialize)]
pub(crate) struct Cause {
    #[serde(rename = "cause")]
    pub code: &'static str,
    /// One line, for lists.
    pub summary: &'static str,
    pub meaning: &'static str,
    /// The one thing to try.
    pub advice: &'static str,
}

/// A cause, with the evidence that one capture has for it.
#[derive(Clone, Debug)]
pub(crate) struct Diagnosis {
    pub cause: &'static Cause,
    /// A sentence, with frames.
    pub evidence: String,
    pub advice: &'static str,
    /// Findings with the same cause and subject are one diagnosis.
    pub about: Subject,
    /// The frame of the finding that this follows from, if there is one.
    pub root: Option<FrameId>,
    /// `None` if the cause lies in the link, or in both routers.
    pub at_fault: Option<Address>,
}

impl Diagnosis {
    pub(crate) fn fault_of(mut self, router: impl Into<Option<Address>>) -> Self {
        self.at_fault = router.into();
        self
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Stream(StreamId),
    /// A line's present outage, or those that have ended.
    Circuit {
        line: LineId,
        is_down: bool,
    },
}

impl From<StreamId> for Subject {
    fn from(stream: StreamId) -> Self {
        Self::Stream(stream)
    }
}

impl Cause {
    pub(crate) const ALL: [&Self; 21] = [
        &NO_ANSWER,
        &PPP_AUTH,
        &KEEPALIVES_LOST,
        &PROTOCOL_REJECTED,
        &PVC_INACTIVE,
        &VERSION,
        &KEY_ID,
        &PASSWORD,
        &PACKET_SIZE,
        &SLOW_ACKS,
        &ACKS_LOST,
        &ONE_WAY,
        &BOTH_IGNORE,
        &EMPTY_REQUEST,
        &PEER_SHUTDOWN,
        &PEER_SILENT,
        &FRAMING,
        &IPX_NETWORK,
        &UPDATE_LOST,
        &ACK_LOST,
        &IGNORED,
    ];

    pub(crate) fn named(code: &str) -> Option<&'static Self> {
        Self::ALL.into_iter().find(|cause| cause.code == code)
    }

    pub(crate) fn shown_by(
        &'static self,
        evidence: String,
        about: impl Into<Subject>,
    ) -> Diagnosis {
        Diagnosis {
            cause: self,
            evidence,
            advice: self.advice,
            about: about.into(),
            root: None,
            at_fault: None,
        }
    }
}

pub(crate) static NO_ANSWER: Cause = Cause {
    code: "no-answer",
    summary: "Calls are not answered",
    meaning: "A PADI, a PADR or an LCP Configure-Request is sent three times or more, over at least 8 s, and the call \
        gets no further. Or the other end refuses the call. On X.25, a call is also not answered if it is cleared before it \
        connects, has had no answer for 60 s, or is lost because the network is out of order.",
    advice: "Check that the far end or the access server is up and takes calls, and then the line to it.",
};

pub(crate) static PPP_AUTH: Cause = Cause {
    code: "ppp-auth",
    summary: "PPP authentication fails",
    meaning: "PAP or CHAP refuses the caller, or the call is cleared before either succeeds. No name or password from \
        those packets is ever shown.",
    advice: "Enter the same PPP name and secret again at both ends, or on the RADIUS server.",
};

pub(crate) static KEEPALIVES_LOST: Cause = Cause {
    code: "keepalives-lost",
    summary: "The line was lost during a call",
    meaning: "Three LCP echoes, SLARP keepalives or LMI enquiries in a row went unanswered, or pppd ended the call \
        with \"Peer not responding\".",
    advice: "Test the line in both directions, and check that the equipment at its far end is up.",
};

pub(crate) static PROTOCOL_REJECTED: Cause = Cause {
    code: "protocol-rejected",
    summary: "PPP is up, and the routers' network protocol is not",
    meaning: "The peer rejects the protocol that RIP runs over on this line, or every one that is offered. Or IPCP, \
        IPV6CP or IPXCP never opens.",
    advice: "Enable that protocol on the peer's interface, and check the addresses that the two ends ask for.",
};

pub(crate) static PVC_INACTIVE: Cause = Cause {
    code: "pvc-inactive",
    summary: "The switch reports the PVC as inactive",
    meaning: "The LMI's status has the PVC as inactive or deleted, or no longer lists it. On X.25, the network resets \
        it as out of order. The line to the switch works.",
    advice: "Check the router and the LMI at the PVC's far end. If those are up, give the carrier the DLCI.",
};

pub(crate) static VERSION: Cause = Cause {
    code: "version",
    summary: "The two routers send different versions of RIP",
    meaning: "One sends RIPv1 and the other RIPv2, and they show no sign of hearing each other. A router that is set \
        to receive one version ignores the other.",
    advice: "Set both routers to send and receive the same version.",
};

pub(crate) static KEY_ID: Cause = Cause {
    code: "key-id",
    summary: "The two routers use different key ids",
    meaning: "A digest names its key by id, and a receiver discards a packet whose id it does not have, even \
        if the secret is the same.",
    advice: "Give the key the same id on both routers.",
};

pub(crate) static PASSWORD: Cause = Cause {
    code: "password",
    summary: "The two routers have different passwords or keys",
    meaning: "Their plain passwords differ, or the key that you gave fits the packets of only one of them. No \
        password is ever shown.",
    advice: "Enter the same secret again on both routers.",
};

pub(crate) static PACKET_SIZE: Cause = Cause {
    code: "packet-size",
    summary: "Small packets get through, and large ones do not",
    meaning: "The peer acts on small packets, and on none above some size. A tunnel or a link with a small \
        MTU drops full updates without a word.",
    advice: "Ping the peer with packets of the larger size and the DF bit set, then mend the path's MTU or \
        lower RIP's packet size.",
};

pub(crate) static SLOW_ACKS: Cause = Cause {
    code: "slow-acks",
    summary: "The acks come after the sender has resent",
    meaning: "The round trip is longer than the resend interval. A sender that gives each resend a new \
        number, as BIRD does, ignores the ack of the one before, and never gets further.",
    advice: "Raise the sender's retransmit timer above the round trip, or shorten the link's queues.",
};

pub(crate) static ACKS_LOST: Cause = Cause {
    code: "acks-lost",
    summary: "The peer has the routes, and only its acks are missing",
    meaning: "The peer advertises back as unreachable a route from the very update that it never \
        acknowledged. So the update arrived. One capture can show no more than that the acks are missing. With \
              `--both-ends`, `ack-lost` shows that they were sent and that the link lost them.",
    advice: "Look for a filter that drops the peer's acks, which are its smallest packets.",
};

pub(crate) static ONE_WAY: Cause = Cause {
    code: "one-way",
    summary: "One router hears the other, and is not heard",
    meaning: "One router acknowledges what the other sends. That one acknowledges nothing, and repeats itself \
        as if it had no answer.",
    advice: "Capture at the router that does not hear. If the packets reach it, check its input filter and \
        its TTL security.",
};

pub(crate) static BOTH_IGNORE: Cause = Cause {
    code: "both-ignore",
    summary: "Both routers send, and neither acts on the other",
    meaning: "Each sends updates, and neither acknowledges any. They differ in something that the packets do \
        not show.",
    advice: "Compare the two routers' subnet and mask, their keys, and their input filters.",
};

pub(crate) static EMPTY_REQUEST: Cause = Cause {
    code: "empty-request",
    summary: "The peer ignores a request that has no entry",
    meaning: "The peer acknowledges this router's updates, so it hears it. The Update Request has no entry, as RFC 2091 \
        section 5.2 draws it. BIRD answers only one that has the entry with which plain RIP asks for the whole table.",
    advice: "Have the requester send one entry of family 0 (in RIPng, the prefix ::/0) and metric 16. Until it does, \
        restart RIP on the peer to make it send its table.",
};

pub(crate) static PEER_SHUTDOWN: Cause = Cause {
    code: "peer-shutdown",
    summary: "The peer shut down in good order",
    meaning: "The peer's last word was an empty flush that nobody had asked for, which is how BIRD shuts \
        down. RFC 2091 has no way to say so, and its neighbour goes on resending.",
    advice: "Start RIP on the peer again. If it is gone for good, take the neighbour out of the \
        configuration.",
};

pub(crate) static PEER_SILENT: Cause = Cause {
    code: "peer-silent",
    summary: "Nothing comes from the peer",
    meaning: "The capture has nothing from the peer, at all or after some frame. It is down, or its packets \
        do not get as far as the capture.",
    advice: "Check that the peer is up and runs RIP on this link. If so, capture there too, and audit both \
        files with `--both-ends`.",
};

pub(crate) static FRAMING: Cause = Cause {
    code: "framing",
    summary: "IPX stations use different Ethernet framings",
    meaning: "Each of the four framings is a network of its own. A client asks in one that no server uses, or two \
        routers give the same network number to different ones.",
    advice: "Set the same frame type on both, or bind the server to the other as well.",
};

pub(crate) static IPX_NETWORK: Cause = Cause {
    code: "ipx-network",
    summary: "IPX routers give one wire different network numbers",
    meaning: "Two routers use the same framing on one link, with different network numbers. Each rejects the other's updates.",
    advice: "Give the link the same network number on both.",
};

pub(crate) static UPDATE_LOST: Cause = Cause {
    code: "update-lost",
    summary: "The link lost the update, the request or its answer",
    meaning: "With `--both-ends`: it is in its sender's capture, and not in its receiver's.",
    advice: "Look for loss or a filter in the direction in which that packet went.",
};

pub(crate) static ACK_LOST: Cause = Cause {
    code: "ack-lost",
    summary: "The update arrived, and the link lost its ack",
    meaning: "With `--both-ends`: the ack is in the capture at the router that sent it, and not in the other. \
        The receiver has the routes. From one capture, `acks-lost` infers that much from poisoned reverse, and \
              cannot tell whether any ack was sent.",
    advice: "Look for loss or a filter on the path back.",
};

pub(crate) static IGNORED: Cause = Cause {
    code: "ignored",
    summary: "The packet arrived, and its receiver did not act on it",
    meaning: "With `--both-ends`: it is in its receiver's capture, and no ack or answer left. The link is not \
        to blame.",
    advice: "Read that router's log, and check its subnet, key, input filter and TTL security.",
};
