//! A frame into a datagram, through any number of reassemblies.

use super::fragments::IpFragments;
use super::layer::{Layer, Path};
use super::multilink::Multilink;
use super::pool::Reassembled;
use super::walk::{Stop, walk};
use super::{Datagram, Ports, Skipped, Transport, Unread, Unreadable, transport, tunnel};
use crate::capture::{Frame, OwnedFrame};
use crate::limits::{self, Exceeded};

/// What a first fragment lacks is not known. With this much allowed for, the lengths inside it decide.
const ANY_AMOUNT: usize = u16::MAX as usize;

pub(crate) struct Dissector<W> {
    wanted: W,
    path: Path,
    ip_fragments: IpFragments,
    multilink: Multilink,
}

impl<W: Fn(Transport, Ports) -> bool> Dissector<W> {
    pub(crate) fn new(wanted: W, verify_checksums: bool) -> Self {
        let path = Path::new(verify_checksums);
        Self {
            wanted,
            path,
            ip_fragments: IpFragments::default(),
            multilink: Multilink::default(),
        }
    }

    /// Calls `found` if the frame holds or completes a wanted datagram.
    pub(crate) fn dissect(
        &mut self,
        frame: &Frame<'_>,
        found: impl FnOnce(&Datagram<'_>),
    ) -> Result<(), Skipped> {
        if frame.block.non_packet_type.is_some() {
            return Ok(());
        }
        let link_type = frame.interface.link_type;
        let layer = Layer::of_link_type(link_type)
            .ok_or(Skipped::Unreadable(Unreadable::LinkType(link_type)))?;
        self.path.start(frame);
        match walk(layer, frame.without_fcs(), &mut self.path, &self.wanted)? {
            None => Ok(()),
            Some(Stop::Datagram(envelope, payload)) => {
                found(&Datagram {
                    envelope,
                    link: &self.path.link,
                    payload,
                    earlier_frames: &[],
                });
                Ok(())
            }
            Some(Stop::At(layer, input)) => self.reassemble(layer, input, frame, found),
        }
    }

    /// The first fragments of wanted datagrams that never became whole.
    pub(crate) fn finish(self) -> Option<Unread> {
        [
            self.ip_fragments.pool.finish(),
            self.multilink.pool.finish(),
        ]
        .into_iter()
        .flatten()
        .reduce(Unread::and)
    }

    /// Carries on from a fragment, through any number of reassemblies.
    fn reassemble(
        &mut self,
        layer: Layer,
        input: &[u8],
        frame: &Frame<'_>,
        found: impl FnOnce(&Datagram<'_>),
    ) -> Result<(), Skipped> {
        let mut next = self.add_fragment(layer, input, frame, Vec::new())?;
        for _ in 0..limits::TUNNEL_DEPTH {
            let Some((
                layer,
                Reassembled {
                    data,
                    missing,
                    mut earlier_frames,
                },
            )) = next
            else {
                return Ok(());
            };
            self.path.missing = missing;
            next = match walk(layer, &data, &mut self.path, &self.wanted)? {
                None => return Ok(()),
                Some(Stop::At(layer, input)) => {
                    self.add_fragment(layer, input, frame, earlier_frames)?
                }
                Some(Stop::Datagram(envelope, payload)) => {
                    earlier_frames.sort_by_key(|frame| frame.number);
                    found(&Datagram {
                        envelope,
                        link: &self.path.link,
                        payload,
                        earlier_frames: &earlier_frames,
                    });
                    return Ok(());
                }
            };
        }
        Err(Skipped::Limit(Exceeded::TunnelDepth))
    }

    /// Gives the packet that this fragment completes, and the layer that starts it.
    fn add_fragment(
        &mut self,
        layer: Layer,
        input: &[u8],
        frame: &Frame<'_>,
        mut frames: Vec<OwnedFrame>,
    ) -> Result<Option<(Layer, Reassembled)>, Skipped> {
        self.make_room()?;
        let (path, wanted) = (self.path.clone(), &self.wanted);
        let starts_wanted = |layer, start: &[u8]| {
            let stop = walk(
                layer,
                start,
                &mut Path {
                    missing: ANY_AMOUNT,
                    ..path.clone()
                },
                wanted,
            );
            matches!(stop, Ok(Some(Stop::Datagram(..))))
                .then(|| Unread::one(frame.number, frame.time))
        };
        if layer == Layer::Multilink {
            frames.push(frame.into());
            let whole = self
                .multilink
                .add(input, &mut self.path, frame, frames, |start| {
                    starts_wanted(Layer::Ppp, start)
                });
            return Ok(whole.map(|whole| (Layer::Ppp, whole)));
        }
        let (inner, is_first) = (
            Layer::of_ip_number(path.fragment.protocol),
            path.fragment.offset.value() == 0,
        );
        let is_foreign = |ports| {
            !wanted(Transport::of(path.ip.src), ports) && tunnel::over_udp(ports) == Layer::Foreign
        };
        if is_first
            && (path.missing > 0
                || inner == Layer::Udp && transport::udp_ports(input).is_some_and(is_foreign))
        {
            self.ip_fragments.pass_over(&path, frame.time);
            // A snapped first fragment is all that can be placed.
            let start = || Reassembled {
                data: input.to_vec(),
                missing: ANY_AMOUNT,
                earlier_frames: frames,
            };
            return Ok((path.missing > 0).then(|| (inner, start())));
        } else if path.missing > 0 {
            return Ok(None);
        }
        let wanted_start = is_first.then(|| starts_wanted(inner, input)).flatten();
        let frames = || {
            frames.push(frame.into());
            frames
        };
        Ok(self
            .ip_fragments
            .add(input, &path, frame.time, wanted_start, frames)
            .map(|whole| (inner, whole)))
    }

    /// Fragments that are not known to be wanted are dropped to make room. The margin keeps sweeps far apart.
    fn make_room(&mut self) -> Result<(), Skipped> {
        let (ip, multilink) = (&mut self.ip_fragments.pool, &mut self.multilink.pool);
        if ip.footprint() + multilink.footprint() > limits::REASSEMBLY_MEMORY {
            ip.keep_wanted();
            multilink.keep_wanted();
            if ip.footprint() + multilink.footprint() > limits::REASSEMBLY_MEMORY / 2 {
                ip.drop_all();
                multilink.drop_all();
                return Err(Skipped::Limit(Exceeded::ReassemblyMemory));
            }
        }
        Ok(())
    }
}
