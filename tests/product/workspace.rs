//! A scratch folder in which the command runs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// No exact method closes this one, so a run on it lasts until it is stopped.
pub const HARD: &str = "generate class6 --items 40 --seed 1 -o hard.json";

pub struct Workspace(tempfile::TempDir);

pub struct Ended {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A file of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Waits for something that another process is sure to do.
pub fn wait_until(is_done: impl Fn() -> bool) {
    let began = Instant::now();
    while !is_done() {
        assert!(began.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Workspace {
    /// With a copy of `examples/`.
    pub fn new() -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        workspace.copy(&project("examples"), "examples");
        workspace
    }

    pub fn copy(&self, folder: &Path, to: &str) {
        std::fs::create_dir_all(self.path(to)).unwrap();
        for entry in folder.read_dir().unwrap().flatten() {
            let target = format!("{to}/{}", entry.file_name().to_string_lossy());
            if entry.path().is_dir() {
                self.copy(&entry.path(), &target);
            } else {
                std::fs::copy(entry.path(), self.path(&target)).unwrap();
            }
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// Any program, with its words as a shell would split them.
    pub fn program(&self, line: &str) -> Command {
        let words = shlex::split(line).unwrap();
        let mut command = Command::new(if words[0] == "peakpack" { env!("CARGO_BIN_EXE_peakpack") } else { &words[0] });
        command.args(&words[1..]).current_dir(self.0.path());
        command
    }

    pub fn outside(&self, line: &str) -> Ended {
        let output = self.program(line).output().unwrap_or_else(|cause| panic!("cannot run `{line}`: {cause}"));
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ended { code: output.status.code().unwrap_or(-1), out, err }
    }

    pub fn run(&self, arguments: &str) -> Ended {
        self.outside(&format!("peakpack {arguments}"))
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        let ended = self.run(arguments);
        assert_eq!(ended.code, 0, "{arguments}: {}", ended.err);
        ended.out
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(arguments)).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, cause: &str) {
        let ended = self.run(arguments);
        assert!(ended.code == code && ended.err.contains(cause), "{arguments}: exit {}: {}", ended.code, ended.err);
    }
}
