//! A capture file is in the byte order of the host that wrote it.

use nom::number::complete::{be_u16, be_u64, le_u16, le_u64};

pub(crate) type Parsed<'a, T> = nom::IResult<&'a [u8], T, ()>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    #[default]
    Little,
    Big,
}

impl ByteOrder {
    /// The order in which `input` starts with one of these magic numbers.
    pub(crate) fn of_magic(input: &[u8], magics: &[u32]) -> Option<Self> {
        [Self::Little, Self::Big].into_iter().find(|order| {
            order
                .u32(input)
                .is_ok_and(|(_, magic)| magics.contains(&magic))
        })
    }

    pub(crate) fn u16(self, input: &[u8]) -> Parsed<'_, u16> {
        match self {
            Self::Little => le_u16(input),
            Self::Big => be_u16(input),
        }
    }

    /// Every record's length is read with this, so it avoids nom's parser, which loops over the
    /// octets.
    pub(crate) fn u32(self, input: &[u8]) -> Parsed<'_, u32> {
        let (&octets, rest) = input.split_first_chunk().ok_or(nom::Err::Error(()))?;
        let word = match self {
            Self::Little => u32::from_le_bytes(octets),
            Self::Big => u32::from_be_bytes(octets),
        };
        Ok((rest, word))
    }

    pub(crate) fn u64(self, input: &[u8]) -> Parsed<'_, u64> {
        match self {
            Self::Little => le_u64(input),
            Self::Big => be_u64(input),
        }
    }

    /// One field of a record that may be incomplete, if `input` reaches that far.
    pub(crate) fn u32_at(self, input: &[u8], offset: usize) -> Option<u32> {
        let (_, word) = self.u32(input.get(offset..)?).ok()?;
        Some(word)
    }
}
