//! RIPv2's authentication entry and trailer (RFC 2453 section 4.1, RFC 4822 section 2.1).

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;

use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u16, be_u32};

use crate::wire::parse::{Parsed, field};

const FAMILY: [u8; 2] = [0xff, 0xff];
pub(crate) const TRAILER_START: [u8; 4] = [0xff, 0xff, 0, 1];
/// Authentication types.
const TRAILER: u16 = 1;
const PASSWORD: u16 = 2;
const CRYPTOGRAPHIC: u16 = 3;
/// The family and the type.
pub(crate) const HEADER_LEN: usize = 4;
pub(crate) const DATA_LEN: usize = 16;
/// Where the entry belongs: after RIP's header, or after a demand dialect's header too.
const PROPER_OFFSETS: [usize; 2] = [4, 8];
/// Headers and entries are multiples of this length, so a misplaced entry starts at such a multiple
/// too.
pub(crate) const ALIGNMENT: usize = 4;

/// The length of a digest tells its algorithm.
pub(crate) const MD5_LEN: usize = 16;
pub(crate) const SHA1_LEN: usize = 20;
pub(crate) const SHA224_LEN: usize = 28;
pub(crate) const SHA256_LEN: usize = 32;
pub(crate) const SHA384_LEN: usize = 48;
pub(crate) const SHA512_LEN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Auth<'a> {
    /// A password, padded with zeros to 16 octets.
    Password(&'a [u8]),
    Cryptographic(Cryptographic<'a>),
    Unknown(u16),
}

/// ```text
/// +-------------------------------+-------------------------------+
/// |             FFFFh             |             0003h             |
/// +-------------------------------+---------------+---------------+
/// |       packet length (2)       |  key id (1)   | data len (1)  |
/// +-------------------------------+---------------+---------------+
/// |                         sequence (4)                          |
/// |                       must be zero (8)                        |
/// +---------------------------------------------------------------+
/// ~                            entries                            ~
/// +-------------------------------+-------------------------------+
/// |             FFFFh             |             0001h             |
/// +-------------------------------+-------------------------------+
/// ~                            digest                             ~
/// +---------------------------------------------------------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cryptographic<'a> {
    /// The trailer's offset. It counts the demand dialects' header too.
    pub packet_len: u16,
    pub key_id: u8,
    /// For keyed MD5, some routers count the trailer's first four octets and some do not.
    pub data_len: u8,
    pub sequence: u32,
    pub reserved: &'a [u8],
    /// `None` if the trailer is not all there.
    pub digest: Option<&'a [u8]>,
}

/// The kind of authentication, which both routers must be configured with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum AuthKind {
    #[default]
    None,
    Password,
    KeyedMd5,
    /// An HMAC, with the digest's length in octets.
    Hmac(usize),
    /// A digest of unknown kind, since the capture cut off the trailer.
    Cryptographic,
    Unknown(u16),
}

pub(crate) fn starts(input: &[u8]) -> bool {
    input.starts_with(&FAMILY)
}

/// The type of the authentication entry that starts here.
fn type_at(input: &[u8]) -> Option<u16> {
    let (_, kind) = be_u16::<_, ()>(input.strip_prefix(&FAMILY)?).ok()?;
    Some(kind)
}

/// Whether a password or a cryptographic entry starts here. No valid header of either dialect
/// starts with the same octets.
pub(crate) fn starts_known(input: &[u8]) -> bool {
    matches!(type_at(input), Some(PASSWORD | CRYPTOGRAPHIC))
}

/// The passwords in a RIP message's octets, in their right place or not.
pub(crate) fn passwords(message: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_secret = |&start: &usize| match type_at(&message[start..]) {
        Some(PASSWORD) => true,
        Some(TRAILER | CRYPTOGRAPHIC) | None => false,
        // An unknown type may be a password too. A type above 255 is more likely the header of
        // RFC 1582's update 65535.
        Some(kind) => kind <= u8::MAX.into() && PROPER_OFFSETS.contains(&start),
    };
    let starts = (0..message.len()).step_by(ALIGNMENT).filter(is_secret);
    starts.map(|start| start + HEADER_LEN..message.len().min(start + HEADER_LEN + DATA_LEN))
}

pub(crate) fn mask_passwords(message: &mut [u8]) {
    for password in Vec::from_iter(passwords(message)) {
        message[password].fill(b'*');
    }
}

/// Where the first entry of a RIP message starts. Only plain RIP's commands have no second header.
fn first_entry(message: &[u8]) -> usize {
    let is_plain = matches!(message.first(), Some(1 | 2));
    PROPER_OFFSETS[usize::from(!is_plain)]
}

/// A password that [`passwords`] misses, since its family or type is damaged. Either all but one
/// octet of those are right, or the password is known from another message.
pub(crate) fn damaged_password(
    message: &[u8],
    is_known: impl Fn(&[u8]) -> bool,
) -> Option<Range<usize>> {
    let entry = first_entry(message);
    let start = entry + HEADER_LEN;
    let header = message.get(entry..start)?;
    let place = start..message.len().min(start + DATA_LEN);
    let right = FAMILY.into_iter().chain(PASSWORD.to_be_bytes());
    let wrong_octets = right.zip(header).filter(|(a, b)| a != *b).count();
    let is_near = wrong_octets == 1 && !matches!(type_at(header), Some(TRAILER | CRYPTOGRAPHIC));
    let data = &message[place.clone()];
    let is_password = is_near || (data.iter().any(|&octet| octet != 0) && is_known(data));
    (is_password && passwords(message).all(|found| found != place)).then_some(place)
}

/// The digest in a RIP message of `len` octets. `octets` may go on past a length that is wrong.
pub(crate) fn digest(octets: &[u8], len: usize) -> Option<Range<usize>> {
    const ENTRY_LEN: usize = HEADER_LEN + DATA_LEN;
    let find = |kind, from, step| {
        let mut starts = (from..octets.len()).step_by(step);
        starts.find(|&start| type_at(&octets[start..]) == Some(kind))
    };
    let after = |trailer: usize, digest_len: usize| {
        let start = trailer + HEADER_LEN;
        let end = len.max(start + digest_len.max(MD5_LEN)).min(octets.len());
        (start < end).then_some(start..end)
    };
    let Some(entry) = find(CRYPTOGRAPHIC, 0, ALIGNMENT) else {
        // If the entry's header is damaged, the trailer still follows the last route.
        let second_entry = first_entry(octets) + ENTRY_LEN;
        return after(find(TRAILER, second_entry, ENTRY_LEN)?, MD5_LEN);
    };
    let (_, auth) = Auth::parse(&octets[entry..]).ok()?;
    let auth = auth.cryptographic()?;
    let data_len = usize::from(auth.data_len);
    // If the trailer's own header is damaged, the entry still says where it is.
    let declared = Some(usize::from(auth.packet_len)).filter(|&trailer| {
        let fits_length = [data_len, HEADER_LEN + data_len].contains(&len.saturating_sub(trailer));
        trailer > entry && (fits_length || (trailer - entry).is_multiple_of(ENTRY_LEN))
    });
    let trailer = find(TRAILER, entry + ENTRY_LEN, ALIGNMENT).or(declared)?;
    after(trailer, data_len)
}

impl<'a> Cryptographic<'a> {
    /// The digest in a trailer, if all of it is there.
    pub(crate) fn digest_in(&self, trailer: &'a [u8]) -> Option<&'a [u8]> {
        let digest = trailer.strip_prefix(&TRAILER_START)?;
        let data_len = usize::from(self.data_len);
        // For keyed MD5, some routers count the whole trailer.
        if digest.len() == MD5_LEN && data_len == trailer.len() {
            return Some(digest);
        }
        digest.get(..data_len.max(1))
    }
}

impl<'a> Auth<'a> {
    pub(crate) fn parse(input: &'a [u8]) -> Parsed<'a, Self> {
        let (input, _family) = field("authentication", input, be_u16)?;
        let (input, kind) = field("authentication type", input, be_u16)?;
        let (rest, data) = field("authentication", input, take(DATA_LEN))?;
        let auth = match kind {
            PASSWORD => Self::Password(data),
            CRYPTOGRAPHIC => {
                let (data, packet_len) = be_u16(data)?;
                let (data, key_id) = be_u8(data)?;
                let (data, data_len) = be_u8(data)?;
                let (reserved, sequence) = be_u32(data)?;
                Self::Cryptographic(Cryptographic {
                    packet_len,
                    key_id,
                    data_len,
                    sequence,
                    reserved,
                    digest: None,
                })
            }
            other => Self::Unknown(other),
        };
        Ok((rest, auth))
    }

    /// Writes the entry. The trailer comes after the routes.
    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(FAMILY);
        out.extend(self.code().to_be_bytes());
        let end = out.len() + DATA_LEN;
        match self {
            Self::Password(password) => out.extend(*password),
            Self::Cryptographic(auth) => {
                out.extend(auth.packet_len.to_be_bytes());
                out.extend([auth.key_id, auth.data_len]);
                out.extend(auth.sequence.to_be_bytes());
                out.extend(auth.reserved);
            }
            Self::Unknown(_) => {}
        }
        out.resize(end, 0);
    }

    pub(crate) fn code(&self) -> u16 {
        match *self {
            Self::Password(_) => PASSWORD,
            Self::Cryptographic(_) => CRYPTOGRAPHIC,
            Self::Unknown(code) => code,
        }
    }

    pub(crate) fn type_name(&self) -> &'static str {
        match self {
            Self::Password(_) => "password",
            Self::Cryptographic(_) => "cryptographic",
            Self::Unknown(_) => "unknown",
        }
    }

    pub(crate) fn kind(&self) -> AuthKind {
        match *self {
            Self::Password(_) => AuthKind::Password,
            Self::Cryptographic(Cryptographic { digest: None, .. }) => AuthKind::Cryptographic,
            Self::Cryptographic(Cryptographic {
                digest: Some(digest),
                ..
            }) => match digest.len() {
                MD5_LEN => AuthKind::KeyedMd5,
                len => AuthKind::Hmac(len),
            },
            Self::Unknown(code) => AuthKind::Unknown(code),
        }
    }

    pub(crate) fn cryptographic(&self) -> Option<&Cryptographic<'a>> {
        match self {
            Self::Cryptographic(auth) => Some(auth),
            _ => None,
        }
    }

    /// The password as text that is safe for a terminal.
    pub(crate) fn password(&self) -> Option<String> {
        match self {
            Self::Password(octets) => Some(crate::wire::ServiceName::new(octets).to_string()),
            _ => None,
        }
    }

    /// A hash by which passwords can be compared without being kept.
    pub(crate) fn password_hash(&self) -> Option<u64> {
        match self {
            Self::Password(octets) => {
                Some(foldhash::quality::FixedState::default().hash_one(octets))
            }
            _ => None,
        }
    }

    /// What is shown in a password's place. It hides the length too.
    pub(crate) fn masked_password(&self) -> Option<String> {
        matches!(self, Self::Password(_)).then(|| "********".into())
    }
}

impl AuthKind {
    pub(crate) fn conflicts_with(self, other: Self) -> bool {
        let is_digest = |kind| matches!(kind, Self::KeyedMd5 | Self::Hmac(_));
        match (self, other) {
            (Self::Cryptographic, known) | (known, Self::Cryptographic) if is_digest(known) => {
                false
            }
            _ => self != other,
        }
    }
}

impl fmt::Display for AuthKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("no authentication"),
            Self::Password => f.write_str("a password"),
            Self::KeyedMd5 => f.write_str("keyed MD5"),
            Self::Hmac(SHA1_LEN) => f.write_str("HMAC-SHA-1"),
            Self::Hmac(len @ (SHA224_LEN | SHA256_LEN | SHA384_LEN | SHA512_LEN)) => {
                write!(f, "HMAC-SHA-{}", len * 8)
            }
            Self::Hmac(len) => write!(f, "a digest of {len} octets"),
            Self::Cryptographic => f.write_str("a digest"),
            Self::Unknown(code) => write!(f, "authentication type {code}"),
        }
    }
}
