//! The grammar of a message: command, demand header, authentication, entries, trailer.

use nom::Offset;
use nom::number::complete::{be_u8, be_u16};

use crate::link::Datagram;
use crate::wire::authentication::auth::{self, Auth, Cryptographic, TRAILER_START};
use crate::wire::entries::entry::Entries;
use crate::wire::parse::{Parsed, Unparsed, field};
use crate::wire::{
    Command, Dialect, Entry, FragmentHeader, Header, Malformed, Message, Protocol, RipEntry, Role,
    SapEntry, ServiceType, UpdateHeader,
};

impl<'a> Message<'a> {
    /// Decodes a UDP or IPX payload. It never fails: see [`Message::malformed`].
    pub fn decode(protocol: Protocol, payload: &'a [u8]) -> Self {
        Self::decode_start(protocol, payload, 0)
    }

    pub(crate) fn from_datagram(protocol: Protocol, datagram: &Datagram<'a>) -> Self {
        let mut message = Self::decode_start(protocol, datagram.payload, datagram.envelope.missing);
        if let Some(length) = datagram.envelope.wrong_length {
            let field = if protocol.is_ipx() {
                "IPX length"
            } else {
                "UDP length"
            };
            let reason = format!("{length} does not fit the packet that carries it");
            message.malformed = Some(Malformed {
                field,
                offset: 0,
                reason,
            });
        }
        message
    }

    /// Decodes a payload whose last `missing` octets were not captured.
    pub(crate) fn decode_start(protocol: Protocol, octets: &'a [u8], missing: usize) -> Self {
        let mut message = Self {
            protocol,
            octets,
            command: None,
            meaning: None,
            version: None,
            reserved: None,
            header: None,
            auth: None,
            query: None,
            entries: None,
            malformed: None,
            missing,
        };
        let parsed = message.parse(octets);
        if let Err(nom::Err::Error(unparsed) | nom::Err::Failure(unparsed)) = parsed {
            message.malformed = message.explain(unparsed);
        }
        message
    }

    /// Says why the message is malformed. `None` if the capture's snap length is the cause.
    fn explain(&self, unparsed: Unparsed) -> Option<Malformed> {
        let offset = |remaining| self.octets.len() - remaining;
        match unparsed {
            Unparsed::Short { .. } if self.is_truncated() => None,
            Unparsed::Short { field, remaining } => Some(Malformed {
                field,
                offset: offset(remaining),
                reason: "the packet ends inside it".into(),
            }),
            Unparsed::Invalid {
                field,
                remaining,
                reason,
            } => Some(Malformed {
                field,
                offset: offset(remaining),
                reason,
            }),
        }
    }

    /// The length of the rest of the message as it was sent, captured or not.
    fn sent_len(&self, rest: &[u8]) -> usize {
        rest.len() + self.missing
    }

    /// Fills in each field as it is read, so that an error loses nothing before it.
    fn parse(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (at_header, ()) = if self.protocol.is_ipx() {
            self.parse_operation(input)?
        } else {
            self.parse_command(input)?
        };
        let Some((dialect, role)) = self.meaning else {
            return Ok((at_header, ()));
        };
        let (input, ()) = self.parse_header(at_header, dialect, role)?;
        match (self.protocol, dialect, role) {
            (_, _, Role::Obsolete) => self.parse_entries(&[], 0)?,
            (Protocol::IpxSap, Dialect::Plain, Role::Request) => {
                let (_, service_type) = field("service type", input, be_u16)?;
                self.query = Some(ServiceType(service_type));
                self.parse_entries(&[], 0)?
            }
            (Protocol::Rip, ..) if auth::starts(input) => self.parse_authenticated(input)?,
            _ => self.parse_entries(input, self.sent_len(input))?,
        };
        // The flush flag is checked last, so that the entries can still be shown.
        if let Some(Header::Update(header)) = self.numbered_header()
            && header.flush > 1
        {
            let at_flush = &at_header[UpdateHeader::FLUSH_OFFSET..];
            let reason = format!("{} is neither 0 nor 1", header.flush);
            return Err(Unparsed::invalid("flush", at_flush, reason));
        }
        Ok((&[], ()))
    }

    fn parse_command(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (at_version, command) = field("command", input, be_u8)?;
        self.set_command(command.into());
        let (input, version) = field("version", at_version, be_u8)?;
        self.version = Some(version);
        if version == 0 {
            // Version 0's layout depended on the machine, so nothing more can be read (RFC 1058
            // section 3.4).
            self.meaning = None;
            return Err(Unparsed::invalid(
                "version",
                at_version,
                "there is no version 0",
            ));
        }
        let (input, reserved) = field("header", input, be_u16)?;
        self.reserved = Some(reserved);
        Ok((input, ()))
    }

    fn parse_operation(&mut self, input: &'a [u8]) -> Parsed<'a, ()> {
        let (input, operation) = field("operation", input, be_u16)?;
        self.set_command(operation);
        Ok((input, ()))
    }

    fn set_command(&mut self, code: u16) {
        self.command = Some(Command(code));
        self.meaning = Command(code).meaning(self.protocol);
    }

    fn parse_header(&mut self, input: &'a [u8], dialect: Dialect, role: Role) -> Parsed<'a, ()> {
        let starts_auth = |input| self.protocol == Protocol::Rip && auth::starts_known(input);
        let parse = match (dialect, role) {
            (Dialect::Plain, _) => return Ok((input, ())),
            // RFC 1582 section 4 only recommends the header in a request, and only for RIPv2.
            (Dialect::Demand, Role::Request) => {
                let has_room = self.sent_len(input) % Entry::len(self.protocol) == Header::LEN;
                if starts_auth(input)
                    || !has_room && !input.get(Header::LEN..).is_some_and(starts_auth)
                {
                    return Ok((input, ()));
                }
                FragmentHeader::parse
            }
            _ if starts_auth(input) && input.len() >= RipEntry::LEN => {
                return Err(Unparsed::invalid(
                    "authentication",
                    input,
                    "it must follow the sequence number's header",
                ));
            }
            (Dialect::Demand, _) => FragmentHeader::parse,
            (Dialect::Triggered, _) => UpdateHeader::parse,
        };
        let (input, header) = parse(input)?;
        self.header = Some(header);
        Ok((input, ()))
    }

    fn parse_authenticated(&mut self, at_auth: &'a [u8]) -> Parsed<'a, ()> {
        let (input, auth) = Auth::parse(at_auth)?;
        self.auth = Some(auth);
        match auth {
            Auth::Cryptographic(auth) => self.parse_signed(at_auth, input, auth)?,
            _ => self.parse_entries(input, self.sent_len(input))?,
        };
        if self.version == Some(1) {
            return Err(Unparsed::invalid(
                "authentication",
                at_auth,
                "version 1 has none",
            ));
        }
        Ok((&[], ()))
    }

    /// The entries and the trailer that follow a cryptographic authentication entry.
    fn parse_signed(
        &mut self,
        at_auth: &'a [u8],
        input: &'a [u8],
        auth: Cryptographic<'a>,
    ) -> Parsed<'a, ()> {
        let Some(len) = self.len_before_trailer(input, &auth) else {
            let slots = input.chunks_exact(RipEntry::LEN);
            let routes = slots.take_while(|slot| !auth::starts(slot)).count();
            self.parse_entries(input, routes * RipEntry::LEN)?;
            let at_packet_len = &at_auth[auth::HEADER_LEN..];
            let reason = format!("there is no trailer at offset {}", auth.packet_len);
            return Err(Unparsed::invalid(
                "authentication packet length",
                at_packet_len,
                reason,
            ));
        };
        let (trailer, ()) = self.parse_entries(input, len)?;
        let digest = auth.digest_in(trailer).filter(|_| !self.is_truncated());
        if digest.is_none() {
            return Err(Unparsed::short("authentication trailer", trailer));
        }
        self.auth = Some(Auth::Cryptographic(Cryptographic { digest, ..auth }));
        Ok((&[], ()))
    }

    /// The length of the entries by the packet length field, if a trailer can follow them there.
    fn len_before_trailer(&self, entries: &[u8], auth: &Cryptographic<'_>) -> Option<usize> {
        let len = usize::from(auth.packet_len).checked_sub(self.octets.offset(entries))?;
        let trailer = entries.get(len..).unwrap_or_default();
        let can_be_trailer = match trailer.first_chunk() {
            Some(start) => *start == TRAILER_START,
            None => len + TRAILER_START.len() <= self.sent_len(entries),
        };
        (len.is_multiple_of(RipEntry::LEN) && can_be_trailer).then_some(len)
    }

    /// Entries that were sent in `declared` octets, of which `input` may hold fewer.
    fn parse_entries(&mut self, input: &'a [u8], declared: usize) -> Parsed<'a, ()> {
        let entry_len = self.entry_len(declared);
        let (body, rest) = input.split_at(declared.min(input.len()));
        let is_rip = self.protocol == Protocol::Rip;
        let is_ragged = !body.len().is_multiple_of(entry_len);
        // In a body of uneven length, authentication may start in the middle of an entry. The
        // entries must end before it, or a password would be shown as addresses.
        let unaligned_auth = (is_rip && is_ragged)
            .then(|| find_unaligned_auth(body))
            .flatten();
        let slots = body[..unaligned_auth.unwrap_or(body.len())].chunks_exact(entry_len);
        self.entries = Some(Entries {
            protocol: self.protocol,
            slots: slots.clone(),
        });

        let aligned_auth = || {
            let slot = slots.clone().find(|slot| is_rip && auth::starts(slot))?;
            Some(input.offset(slot))
        };
        if let Some(offset) = unaligned_auth.or_else(aligned_auth) {
            let reason = "only the first entry may hold it";
            return Err(Unparsed::invalid(
                "authentication",
                &input[offset..],
                reason,
            ));
        }
        if is_ragged {
            return Err(Unparsed::short("entry", &input[slots.len() * entry_len..]));
        }
        Ok((rest, ()))
    }

    /// RFC 1582's SAP entry may be either of two sizes. The total length of the entries tells
    /// which.
    fn entry_len(&self, declared: usize) -> usize {
        let is_wide = self.protocol == Protocol::IpxSap
            && self.meaning == Some((Dialect::Demand, Role::Response))
            && !declared.is_multiple_of(SapEntry::LEN)
            && declared.is_multiple_of(SapEntry::WIDE_LEN);
        if is_wide {
            SapEntry::WIDE_LEN
        } else {
            Entry::len(self.protocol)
        }
    }
}

fn find_unaligned_auth(body: &[u8]) -> Option<usize> {
    (0..body.len())
        .step_by(auth::ALIGNMENT)
        .find(|&offset| auth::starts_known(&body[offset..]))
}
