//! A scratch folder in which to run the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder {
    folder: TempDir,
    /// What every command line starts with.
    subcommand: &'static str,
}

impl Folder {
    /// A copy of a folder of this package.
    pub fn copy_of(source: &str, subcommand: &'static str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(source))
            .unwrap()
            .map(Result::unwrap)
        {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        Self { folder, subcommand }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl ToString) {
        fs::write(self.path(name), content.to_string()).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fracopt"));
        command
            .current_dir(&self.folder)
            .args(self.subcommand.split_whitespace())
            .args(arguments.split(' '));
        command
    }

    /// The exit code, standard output and standard error.
    pub fn run(&self, arguments: &str) -> (i32, String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, err)
    }

    pub fn result(&self, arguments: &str) -> Value {
        let (code, out, err) = self.run(&format!("{arguments} --json"));
        assert_eq!((code, err.as_str()), (0, ""), "{arguments}");
        serde_json::from_str(&out).unwrap()
    }
}
