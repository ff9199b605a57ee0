//! A file that appears whole or not at all, and never in an input's place.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use same_file::Handle;
use tempfile::TempPath;

use super::input::open::is_standard_stream;
use super::interrupt;
use super::reading::args::Reading;
use crate::capture::FileFormat;

pub(crate) struct OutputFile {
    out: BufWriter<Box<dyn Write + Send>>,
    path: PathBuf,
    /// The temporary file. It is `None` for a pipe or a device, which is written directly.
    unfinished: Option<TempPath>,
}

/// Refuses a path that is one of the run's inputs, under any name.
pub(crate) fn protect_inputs(output: &Path, reading: &Reading) -> anyhow::Result<()> {
    let others = reading.key_file.iter().chain(&reading.in_force.path);
    protect(output, reading.paths().chain(others))
}

pub(crate) fn protect<'a>(
    output: &Path,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> anyhow::Result<()> {
    // Only regular files are opened, since opening a pipe could block.
    let handle = |path: &Path| {
        path.is_file()
            .then(|| Handle::from_path(path).ok())
            .flatten()
    };
    let target = if is_standard_stream(output) {
        Handle::stdout().ok()
    } else {
        handle(output)
    };
    let Some(target) = target.filter(|target| {
        target
            .as_file()
            .metadata()
            .is_ok_and(|metadata| metadata.is_file())
    }) else {
        return Ok(());
    };
    for input in inputs {
        let source = if is_standard_stream(input) {
            Handle::stdin().ok()
        } else {
            handle(input)
        };
        ensure!(
            source.as_ref() != Some(&target),
            "{} would overwrite an input; choose another name",
            output.display()
        );
    }
    Ok(())
}

/// The path with its links and dots resolved, though the file need not exist.
pub(crate) fn resolve(path: &Path) -> PathBuf {
    let in_resolved_directory = || {
        Some(
            std::path::absolute(path)
                .ok()?
                .parent()?
                .canonicalize()
                .ok()?
                .join(path.file_name()?),
        )
    };
    path.canonicalize()
        .ok()
        .or_else(in_resolved_directory)
        .unwrap_or_else(|| path.into())
}

/// A file without a name. It goes beside an output, where there must be room for as much anyway.
pub(crate) fn temporary_beside(output: &Path) -> io::Result<File> {
    let output = resolve(output);
    let beside = output
        .parent()
        .and_then(|it| tempfile::tempfile_in(it).ok());
    beside.map_or_else(tempfile::tempfile, Ok).map_err(|error| {
        io::Error::new(
            error.kind(),
            format!("cannot create a temporary file: {error}"),
        )
    })
}

/// The path's extension, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

/// pcap if the name ends in `.pcap` or `.cap`, pcapng if in `.pcapng`.
pub(crate) fn capture_format(path: &Path) -> Option<FileFormat> {
    match extension(path)?.as_str() {
        "pcap" | "cap" => Some(FileFormat::Pcap),
        "pcapng" => Some(FileFormat::Pcapng),
        _ => None,
    }
}

impl OutputFile {
    pub(crate) fn create(path: &Path) -> anyhow::Result<Self> {
        let open = || -> anyhow::Result<(Box<dyn Write + Send>, _)> {
            if is_standard_stream(path) {
                return Ok((Box::new(io::stdout()), None));
            } else if path.is_dir() {
                bail!("it is a directory; name a file");
            } else if path.exists() && !path.is_file() {
                return Ok((Box::new(File::options().write(true).open(path)?), None));
            }
            let is_compressed = path
                .extension()
                .is_some_and(|it| ["gz", "zst", "lz4"].iter().any(|name| it == *name));
            ensure!(
                !is_compressed,
                "output is not compressed; leave out that extension, and compress it afterwards"
            );
            let target = resolve(path);
            let directory = target
                .parent()
                .filter(|directory| directory.is_dir())
                .context("its directory does not exist")?;
            // The file is created with the usual permissions, since it keeps them when it is
            // renamed.
            let (file, unfinished) = interrupt::remove_on_exit(|| {
                tempfile::Builder::new()
                    .prefix(".trig-rip-")
                    .make_in(directory, |path| File::create_new(path))
            })?
            .into_parts();
            if let Ok(metadata) = path.metadata() {
                file.set_permissions(metadata.permissions())?;
            }
            Ok((Box::new(file), Some(unfinished)))
        };
        let (out, unfinished) =
            open().with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self {
            out: BufWriter::with_capacity(64 * 1024, out),
            path: path.into(),
            unfinished,
        })
    }

    /// Creates a file for binary output, which is refused if it would go to a terminal.
    pub(crate) fn create_binary(path: &Path) -> anyhow::Result<Self> {
        ensure!(
            !(is_standard_stream(path) && io::stdout().is_terminal()),
            "a capture cannot be written to a terminal; name a file, or use a pipe"
        );
        Self::create(path)
    }

    /// Gives the file its name. Until then, the path keeps its earlier content.
    pub(crate) fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Self {
            out,
            path,
            unfinished,
        } = self;
        drop(out);
        unfinished.map_or(Ok(()), |unfinished| {
            unfinished
                .persist(resolve(&path))
                .map_err(|error| explain(&path, &error.error))
        })
    }
}

fn explain(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(
        error.kind(),
        format!("cannot write {}: {error}", path.display()),
    )
}

impl Write for OutputFile {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.out
            .write(octets)
            .map_err(|error| explain(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out
            .flush()
            .map_err(|error| explain(&self.path, &error))
    }
}
