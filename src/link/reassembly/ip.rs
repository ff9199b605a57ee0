//! IPv4 and IPv6 reassembly.

use etherparse::IpNumber;
use etherparse::defrag::IpDefragBuf;

use super::pool::{Fragment, Pool, Reassembled, Waiting};
use crate::capture::{OwnedFrame, Timestamp};
use crate::link::headers::path::Path;
use crate::link::trace::Trace;
use crate::link::{Address, Link, Unread};

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Key {
    link: Link,
    src: Address,
    dst: Address,
    protocol: IpNumber,
    id: u32,
}

impl Key {
    fn new(path: &Path) -> Self {
        Self {
            link: path.link.clone(),
            src: path.ip.src,
            dst: path.ip.dst,
            protocol: path.fragment.protocol,
            id: path.ip.id,
        }
    }
}

pub(crate) enum State {
    Collecting(Partial),
    /// The datagram's first fragment showed that the others are not worth keeping.
    Ignored,
}

pub(crate) struct Partial {
    buffer: IpDefragBuf,
    trace: Trace,
    frames: Vec<OwnedFrame>,
    frames_footprint: usize,
    wanted_start: Option<Unread>,
}

impl Partial {
    fn new(protocol: IpNumber) -> Self {
        Self {
            buffer: IpDefragBuf::new(protocol, Vec::new(), Vec::new()),
            trace: Trace::default(),
            frames: Vec::new(),
            frames_footprint: 0,
            wanted_start: None,
        }
    }
}

impl Waiting for State {
    fn footprint(&self) -> usize {
        match self {
            Self::Collecting(partial) => {
                partial.buffer.data().capacity() + partial.frames_footprint
            }
            Self::Ignored => 0,
        }
    }

    fn wanted_starts(&self) -> Option<Unread> {
        match self {
            Self::Collecting(partial) => partial.wanted_start,
            Self::Ignored => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct IpFragments {
    pub pool: Pool<Key, State>,
}

impl IpFragments {
    /// Drops the datagram whose first fragment this is.
    pub(crate) fn ignore(&mut self, path: &Path, now: Option<Timestamp>) {
        self.pool.age(now);
        let key = Key::new(path);
        self.pool.take(&key);
        self.pool.put(key, State::Ignored);
    }

    /// Gives the datagram that this fragment completes.
    pub(crate) fn add(&mut self, fragment: Fragment<'_>, path: &Path) -> Option<Reassembled> {
        self.pool.age(fragment.frame.time);
        let header = path.fragment;
        let key = Key::new(path);
        let state = self.pool.take(&key);
        let mut partial = match state {
            Some(State::Collecting(partial)) => partial,
            Some(State::Ignored) if !header.is_first() => {
                if header.more {
                    self.pool.put(key, State::Ignored);
                }
                return None;
            }
            Some(State::Ignored) | None => Partial::new(header.protocol),
        };
        // A receiver also drops a datagram whose fragments contradict each other.
        partial
            .buffer
            .add(header.offset, header.more, fragment.data)
            .ok()?;
        let trace = path.buffer.trace_of(fragment.data);
        partial
            .trace
            .put(header.offset.byte_offset().into(), &trace);
        partial.wanted_start = partial.wanted_start.or(fragment.wanted_start);
        let mut frames = fragment.earlier_frames;
        if partial.buffer.is_complete() {
            partial.frames.extend(frames);
            let (data, _) = partial.buffer.take_bufs();
            return Some(Reassembled {
                data,
                trace: partial.trace,
                missing: 0,
                earlier_frames: partial.frames,
            });
        }
        frames.push(fragment.frame.into());
        partial.frames_footprint += frames.iter().map(OwnedFrame::footprint).sum::<usize>();
        partial.frames.extend(frames);
        self.pool.put(key, State::Collecting(partial));
        None
    }
}
