//! The folder that a run writes to. A file there is whole or absent, and never was an input.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostic::{Result, error};

/// Leaves room for a number and an extension within any file system's limit.
const MAX_STEM_BYTES: usize = 200;

static WRITING: Mutex<()> = Mutex::new(());

/// Runs `action` at a moment when no file is half written.
pub(crate) fn between_writes<T>(action: impl FnOnce() -> T) -> T {
    let _turn = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    action()
}

pub(crate) struct Folder {
    path: PathBuf,
    /// Canonical paths.
    inputs: Vec<PathBuf>,
    written: Vec<String>,
    /// A name that [`Self::write_new`] must leave alone.
    pub spared: Option<&'static str>,
}

impl Folder {
    pub fn create<'a>(path: PathBuf, inputs: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        fs::create_dir_all(&path).map_err(|cause| {
            error!("cannot create the folder `{}`: {cause}", path.display())
                .hint("choose another with `--out`")
        })?;
        Ok(Self {
            path,
            inputs: inputs.into_iter().map(Path::to_owned).collect(),
            written: Vec::new(),
            spared: None,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The names of the files written so far.
    pub fn written(&self) -> &[String] {
        &self.written
    }

    /// Writes `STEM.EXTENSION` for each extension and content. If this run has used one of those
    /// names, in any case, all take the stem `STEM-2`.
    pub fn write_new(&mut self, stem: &str, files: &[(&str, &[u8])]) -> Result<()> {
        let wanted = &stem[..stem.floor_char_boundary(MAX_STEM_BYTES)];
        let mut stem = wanted.to_owned();
        for number in 2.. {
            let is_taken = |(extension, _): &(&str, _)| {
                let name = format!("{stem}.{extension}").to_lowercase();
                self.spared == Some(&name)
                    || self.written.iter().any(|taken| taken.to_lowercase() == name)
            };
            if !files.iter().any(is_taken) {
                break;
            }
            stem = format!("{wanted}-{number}");
        }
        files.iter().try_for_each(|(end, bytes)| self.write(&format!("{stem}.{end}"), bytes))
    }

    /// Refuses the name of an input.
    pub fn path_for(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        if path.canonicalize().is_ok_and(|existing| self.inputs.contains(&existing)) {
            let error =
                error!("`{}` is an input of this run, so it is not overwritten", path.display());
            return Err(error.hint("choose another folder with `--out`"));
        }
        Ok(path)
    }

    pub fn write(&mut self, name: &str, bytes: &[u8]) -> Result<()> {
        self.write_with(name, |file| file.write_all(bytes))
    }

    pub fn write_with(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut File) -> io::Result<()>,
    ) -> Result<()> {
        let path = self.path_for(name)?;
        let draft = self.path.join(format!(".simlang-{}.part", std::process::id()));
        let result = between_writes(|| {
            let filled = File::create(&draft).and_then(|mut file| fill(&mut file));
            let result = filled.and_then(|()| fs::rename(&draft, &path));
            result.inspect_err(|_| drop(fs::remove_file(&draft)))
        });
        result.map_err(|cause| {
            error!("cannot write `{}`: {cause}", path.display())
                .hint("choose another folder with `--out`")
        })?;
        self.written.push(name.to_owned());
        Ok(())
    }
}
