//! Which settings file is used.

use std::path::PathBuf;

use clap::ValueHint;

const FILE_NAME: &str = "trig-rip.toml";

#[derive(clap::Args)]
pub(crate) struct Choice {
    /// Read settings from this file [default: trig-rip.toml, in the working directory or above it]
    #[arg(long, global = true, value_name = "PATH", value_hint = ValueHint::FilePath, display_order = 901)]
    config: Option<PathBuf>,

    /// Read no settings file
    #[arg(long, global = true, conflicts_with = "config", display_order = 902)]
    no_config: bool,
}

impl Choice {
    pub(super) fn path(self) -> anyhow::Result<Option<PathBuf>> {
        if self.no_config || self.config.is_some() {
            // clap does not see the conflict if the command's name comes between the two.
            anyhow::ensure!(
                !self.no_config || self.config.is_none(),
                "--config cannot go with --no-config; leave one out"
            );
            return Ok(self.config);
        }
        let nearest = nearest();
        if let Some(path) = &nearest {
            // To open a named pipe could block, and to pass over a broken link would drop a team's rules.
            anyhow::ensure!(
                path.is_file(),
                "{} is not a file; remove it, or give --no-config",
                path.display()
            );
        }
        Ok(nearest)
    }
}

/// The path is relative, so that a report is the same in every clone of a repository.
fn nearest() -> Option<PathBuf> {
    let depth = std::env::current_dir().ok()?.ancestors().count();
    (0..depth)
        .map(|steps| PathBuf::from_iter(std::iter::repeat_n("..", steps).chain([FILE_NAME])))
        .find(|path| path.symlink_metadata().is_ok())
}
