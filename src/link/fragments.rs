//! IPv4 and IPv6 reassembly.

use etherparse::IpNumber;
use etherparse::defrag::IpDefragBuf;

use super::layer::{IpFragment, Path};
use super::pool::{Pool, Reassembled, Waiting};
use super::{Address, Link, Unread};
use crate::capture::{OwnedFrame, Timestamp};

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
        let (ip, protocol) = (path.ip, path.fragment.protocol);
        Self {
            link: path.link.clone(),
            src: ip.src,
            dst: ip.dst,
            protocol,
            id: ip.id,
        }
    }
}

pub(crate) struct Partial {
    buffer: IpDefragBuf,
    frames: Vec<OwnedFrame>,
    frames_footprint: usize,
    wanted_start: Option<Unread>,
}

/// `None` marks a datagram whose other fragments are not worth keeping.
impl Waiting for Option<Partial> {
    fn footprint(&self) -> usize {
        self.as_ref().map_or(0, |partial| {
            partial.buffer.data().capacity() + partial.frames_footprint
        })
    }

    fn wanted_starts(&self) -> Option<Unread> {
        self.as_ref()?.wanted_start
    }
}

#[derive(Default)]
pub(crate) struct IpFragments {
    pub pool: Pool<Key, Option<Partial>>,
}

impl IpFragments {
    /// Drops the datagram whose first fragment this is.
    pub(crate) fn pass_over(&mut self, path: &Path, now: Option<Timestamp>) {
        self.pool.age(now);
        let key = Key::new(path);
        self.pool.take(&key);
        self.pool.put(key, None);
    }

    /// `frames` gives the frames that carried this fragment, the one being read last.
    pub(crate) fn add(
        &mut self,
        payload: &[u8],
        path: &Path,
        now: Option<Timestamp>,
        wanted_start: Option<Unread>,
        frames: impl FnOnce() -> Vec<OwnedFrame>,
    ) -> Option<Reassembled> {
        self.pool.age(now);
        let IpFragment {
            protocol,
            offset,
            more,
        } = path.fragment;
        let key = Key::new(path);
        let mut partial = match self.pool.take(&key) {
            Some(Some(partial)) => partial,
            Some(None) if offset.value() > 0 => {
                if more {
                    self.pool.put(key, None);
                }
                return None;
            }
            _ => {
                let buffer = IpDefragBuf::new(protocol, Vec::new(), Vec::new());
                Partial {
                    buffer,
                    frames: Vec::new(),
                    frames_footprint: 0,
                    wanted_start: None,
                }
            }
        };
        // Fragments that contradict each other spoil the datagram, as they do for its receiver.
        partial.buffer.add(offset, more, payload).ok()?;
        partial.wanted_start = partial.wanted_start.or(wanted_start);
        let frames = frames();
        partial.frames_footprint += frames.iter().map(OwnedFrame::footprint).sum::<usize>();
        partial.frames.extend(frames);
        if !partial.buffer.is_complete() {
            self.pool.put(key, Some(partial));
            return None;
        }
        partial.frames.pop();
        Some(Reassembled {
            data: partial.buffer.take_bufs().0,
            missing: 0,
            earlier_frames: partial.frames,
        })
    }
}
