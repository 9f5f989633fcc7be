//! Compressed files, and the limit on a file's size.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use crate::error::InputError;

/// The most bytes of one input, as it is stored and once it is unpacked.
pub const MAX_BYTES: u64 = 2_000_000_000;

/// The content of a gzip file, or any other bytes as they are.
pub fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, InputError> {
    unpack_up_to(bytes, MAX_BYTES)
}

/// A file's name without its `.gz`, so that the extension tells the format.
#[doc(hidden)]
pub fn plain_name(path: &Path) -> PathBuf {
    let is_packed = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
    if is_packed { path.with_extension("") } else { path.into() }
}

fn unpack_up_to(bytes: &[u8], limit: u64) -> Result<Cow<'_, [u8]>, InputError> {
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes.into());
    }
    let mut content = Vec::with_capacity(measure(Members(GzDecoder::new(bytes)), limit)? as usize);
    Members(GzDecoder::new(bytes)).read_to_end(&mut content).map_err(damaged)?;
    Ok(content.into())
}

/// The members of a gzip file, one after another. Zeros may pad it, as they do on tapes and in tar's blocks.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            match (count == 0 && !buffer.is_empty())
                .then(|| rest.iter().position(|&byte| byte != 0))
            {
                Some(Some(next)) => self.0 = GzDecoder::new(&rest[next..]),
                _ => return Ok(count),
            }
        }
    }
}

/// The size of what a decoder gives, if that is within a limit. Nothing is kept, since the size that a
/// file declares may be false.
pub(crate) fn measure(decoder: impl Read, limit: u64) -> Result<u64, InputError> {
    let size = io::copy(&mut decoder.take(limit + 1), &mut io::sink()).map_err(damaged)?;
    if size > limit {
        return Err(InputError::whole(format!("unpacked, it is {}", over_the_limit())));
    }
    Ok(size)
}

/// The cause for refusing a file past [`MAX_BYTES`].
pub fn over_the_limit() -> String {
    format!("over the limit of {} GB", MAX_BYTES / 1_000_000_000)
}

pub(crate) fn damaged(error: impl std::fmt::Display) -> InputError {
    InputError::whole(format!("it is damaged or cut short, and cannot be unpacked ({error})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gzip(bytes: &[u8]) -> Vec<u8> {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())
            .read_to_end(&mut packed)
            .unwrap();
        packed
    }

    #[test]
    fn every_member_is_read_or_the_file_is_refused() {
        let both = [gzip(b"1 2\n"), gzip(b"2 3\n")].concat();
        assert_eq!(&*unpack(&both).unwrap(), b"1 2\n2 3\n");
        assert!(unpack(&both[..both.len() - 3]).unwrap_err().cause.contains("cut short"));
        assert_eq!(&*unpack(&[&both[..], &[0; 500]].concat()).unwrap(), b"1 2\n2 3\n");
        assert!(
            unpack(&[&both[..], b"\0\x003 4\n"].concat()).unwrap_err().cause.contains("damaged")
        );
        assert!(unpack_up_to(&both, 8).is_ok());
        assert!(unpack_up_to(&both, 7).unwrap_err().cause.contains("over the limit"));
    }
}
