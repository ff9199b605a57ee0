//! Finds the line that a frame is on, and takes the X.25 packets out of what carries them.

use etherparse::TcpHeaderSlice;

use super::calls::{Calls, Change, Ending};
use super::encapsulation::Encapsulation;
use super::line::{Carried, Line, News, Reading, Role, Sender, TracedPart};
use super::received::Received;
use super::tcp::{Segment, Stream};
use super::window::Window;
use crate::capture::OwnedFrame;
use crate::limits;
use crate::link::headers::data_link::lapb::{self, Kind};
use crate::link::headers::data_link::x25::{self, Packet};
use crate::link::headers::layer::Carrier;
use crate::link::headers::network::xot;
use crate::link::headers::path::Path;
use crate::link::reassembly::pool::{Pool, Waiting};
use crate::link::trace::Trace;
use crate::link::{Control, Direction, Link, Modulo, Unread, VirtualCircuit};

/// Each of the pool's two generations may grow to twice this, by one line.
const GENERATION_SIZE: usize = limits::X25_MEMORY / 4;

/// A healthy path may lose two SYNs or SABMs. The fourth shows that three went unanswered.
const UNANSWERED_OPENINGS: u8 = 4;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Key {
    link: Link,
    /// Over TCP, the port at each end.
    ports: Option<[u16; 2]>,
}

/// A line, with what its carrier has sent from each end.
#[derive(Default)]
pub(crate) struct State {
    line: Line,
    windows: [Window; 2],
    /// LAPB's, once the capture has shown it.
    modulo: Option<Modulo>,
    streams: [Stream; 2],
    /// The SYNs or SABMs that the capture has had, while nothing has accepted them.
    openings: u8,
}

impl Waiting for Box<State> {
    fn footprint(&self) -> usize {
        let windows: usize = self.windows.iter().map(Window::footprint).sum();
        let streams: usize = self.streams.iter().map(Stream::footprint).sum();
        size_of::<State>() + self.line.footprint() + windows + streams
    }

    fn wanted_starts(&self) -> Option<Unread> {
        self.line.wanted_starts()
    }
}

/// A call may be idle for hours, so lines are forgotten only to make room, the longest idle first.
#[derive(Default)]
pub(crate) struct Lines {
    pub pool: Pool<Key, Box<State>>,
    calls: Calls,
}

/// What a frame of X.25 brings.
pub(crate) enum Output {
    Datagram(Carried),
    Control(VirtualCircuit, Control),
    Traced(TracedPart),
}

impl Lines {
    /// Takes a frame or a TCP segment. `path` is inside the carrier.
    pub(crate) fn add(
        &mut self,
        carrier: Carrier,
        input: &[u8],
        earlier_frames: &[OwnedFrame],
        path: &Path,
        reading: &Reading<'_>,
    ) -> Vec<Output> {
        // The receiver discards a damaged frame, and the carrier sends it again.
        if path.is_damaged {
            return Vec::new();
        }
        let news = match carrier {
            Carrier::Lapb => self.add_lapb(input, earlier_frames, path, reading),
            Carrier::Llc2 => self.add_llc2(input, earlier_frames, path, reading),
            Carrier::Tcp => self.add_segment(input, earlier_frames, path, reading),
        };
        let output = |news| match news {
            News::Datagram(carried) => Some(Output::Datagram(carried)),
            News::Traced(part) => Some(Output::Traced(part)),
            News::Call(circuit, change) => {
                let control = self.calls.on_change(&path.link, circuit, change)?;
                Some(Output::Control(circuit, control))
            }
        };
        news.into_iter().flatten().filter_map(output).collect()
    }

    fn add_lapb(
        &mut self,
        input: &[u8],
        earlier_frames: &[OwnedFrame],
        path: &Path,
        reading: &Reading<'_>,
    ) -> Option<Vec<News>> {
        let (&address, input) = input.split_first()?;
        let sender = Sender {
            end: usize::from(path.direction == Some(Direction::Outbound)),
            role: match address {
                lapb::COMMAND_FROM_DTE => Role::Dte,
                _ => Role::Dce,
            },
        };
        self.with_line(path, None, |state| {
            state.modulo = state.modulo.or_else(|| evident_modulo(input));
            let modulo = state.modulo.unwrap_or(Modulo::Basic);
            if let Some(received) = state.on_frame(input, modulo, sender, earlier_frames, path) {
                state.line.on_packet(&received, sender, reading);
            }
        })
    }

    fn add_llc2(
        &mut self,
        input: &[u8],
        earlier_frames: &[OwnedFrame],
        path: &Path,
        reading: &Reading<'_>,
    ) -> Option<Vec<News>> {
        let is_second = match path.stations() {
            Some([src, dst]) => src.0 > dst.0,
            None => path.direction == Some(Direction::Outbound),
        };
        let sender = Sender {
            end: is_second.into(),
            role: Role::Station,
        };
        self.with_line(path, None, |state| {
            let modulo = Modulo::Extended;
            if let Some(received) = state.on_frame(input, modulo, sender, earlier_frames, path) {
                state.line.on_packet(&received, sender, reading);
            }
        })
    }

    fn add_segment(
        &mut self,
        input: &[u8],
        earlier_frames: &[OwnedFrame],
        path: &Path,
        reading: &Reading<'_>,
    ) -> Option<Vec<News>> {
        let header = TcpHeaderSlice::from_slice(input).ok()?;
        let (src_port, dst_port) = (header.source_port(), header.destination_port());
        let is_second = (path.ip.src, src_port) > (path.ip.dst, dst_port);
        let ports = if is_second {
            [dst_port, src_port]
        } else {
            [src_port, dst_port]
        };
        let sender = Sender {
            end: is_second.into(),
            role: Role::Xot(if dst_port == xot::PORT {
                src_port
            } else {
                dst_port
            }),
        };
        let data = &input[header.slice().len()..];
        let segment = Segment {
            sequence: header.sequence_number(),
            data,
            trace: path.buffer.trace_of(data),
            missing: path.missing,
            frame: reading.frame,
            earlier_frames,
        };
        let only_circuit = self.calls.only_circuit(&path.link);
        let mut failure = None;
        let mut news = self.with_line(path, Some(ports), |state| {
            failure = state.on_handshake(&header, sender);
            // A SYN has no data (RFC 1613 section 5), and that of a RST is not part of the stream.
            if !header.syn() && !header.rst() {
                for received in state.streams[sender.end].add(&segment) {
                    state.line.on_packet(&received, sender, reading);
                }
            }
            if header.fin() || header.rst() {
                state.line.on_closed();
            }
        })?;
        if let Some((circuit, ending)) = only_circuit.zip(failure) {
            news.extend(
                [Change::Placed, Change::Refused(ending)].map(|it| News::Call(circuit, it)),
            );
        }
        Some(news)
    }

    fn with_line(
        &mut self,
        path: &Path,
        ports: Option<[u16; 2]>,
        act: impl FnOnce(&mut State),
    ) -> Option<Vec<News>> {
        let key = Key {
            link: path.link.clone(),
            ports,
        };
        let mut state = self.pool.take(&key).unwrap_or_default();
        act(&mut state);
        let news = state.line.take_news();
        self.pool.age_past(GENERATION_SIZE);
        if state.footprint() > GENERATION_SIZE {
            self.pool.abandon(state.wanted_starts());
        } else {
            self.pool.put(key, state);
        }
        Some(news)
    }
}

impl State {
    /// Follows the opening of a TCP connection, and says if it has now failed.
    fn on_handshake(&mut self, header: &TcpHeaderSlice<'_>, sender: Sender) -> Option<Ending> {
        let stream = &mut self.streams[sender.end];
        if header.syn() && !stream.began_with_syn(header.sequence_number()) {
            *stream = Stream::after_syn(header.sequence_number());
            self.openings = 0;
        }
        if header.syn() && !header.ack() {
            self.openings = self.openings.saturating_add(1);
            return (self.openings == UNANSWERED_OPENINGS).then_some(Ending::TCP_UNANSWERED);
        }
        let was_opening = (1..UNANSWERED_OPENINGS).contains(&std::mem::take(&mut self.openings));
        (was_opening && header.rst()).then_some(Ending::TCP_REFUSED)
    }

    /// Takes a frame of LAPB or LLC2 from its control field on, and gives its packet if that is new.
    fn on_frame(
        &mut self,
        input: &[u8],
        modulo: Modulo,
        sender: Sender,
        earlier_frames: &[OwnedFrame],
        path: &Path,
    ) -> Option<Received> {
        let (packet, kind) = lapb::control(input, modulo).ok()?;
        if matches!(kind, Kind::Information(_) | Kind::Other) {
            self.openings = 0;
        }
        match kind {
            Kind::Information(number) => Some(Received {
                order: self.windows[sender.end].admit(number, modulo, packet)?,
                octets: packet.to_vec(),
                trace: path.buffer.trace_of(packet),
                xot_header: Trace::default(),
                missing: path.missing,
                earlier_frames: earlier_frames.to_vec(),
            }),
            Kind::SetMode(modulo) => {
                self.modulo = Some(modulo);
                self.windows = Default::default();
                self.openings = self.openings.saturating_add(1);
                if self.openings == UNANSWERED_OPENINGS {
                    self.line.close_all(Ending::LINK_LOST);
                }
                None
            }
            Kind::Disconnected | Kind::Other => None,
        }
    }
}

/// LAPB's modulus, if an I frame makes better sense under one of the two. Only SABM or SABME says
/// which it is, and most captures begin long after that.
fn evident_modulo(input: &[u8]) -> Option<Modulo> {
    let sense = |modulo| {
        let (packet, Kind::Information(_)) = lapb::control(input, modulo).ok()? else {
            return None;
        };
        Some(match x25::packet(packet)?.1 {
            Packet::Data(data) => Encapsulation::Unknown
                .whole_datagram(data.user_data, 0)
                .is_some(),
            Packet::Call(call) => Encapsulation::of_call(call.user_data) != Encapsulation::Unknown,
            _ => false,
        })
    };
    match sense(Modulo::Basic).cmp(&sense(Modulo::Extended)) {
        std::cmp::Ordering::Greater => Some(Modulo::Basic),
        std::cmp::Ordering::Less => Some(Modulo::Extended),
        std::cmp::Ordering::Equal => None,
    }
}
