//! A one-node Slurm to try `bench --slurm` on.
//!
//! It runs in namespaces of its own. Its network is a loopback that nothing else can reach, and when the
//! task ends, so does every process in it.

use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, bail};

use crate::cargo::run;
use crate::workspace::Cargo;

const INSIDE: &str = "FRACOPT_SLURM_INSIDE";
const NEEDS: &str = "this needs Linux, root, and Debian's packages slurmctld, slurmd, slurm-client, munge and iproute2";

/// Starts Slurm, runs `cargo xtask TASK...`, and stops it.
pub fn around(task: &[String]) -> Result<ExitCode> {
    let mut command = Command::new(env::current_exe()?);
    if env::var_os(INSIDE).is_none() {
        // Nothing can be downloaded from inside.
        crate::build_experiments("bench")?;
        command = Command::new("setpriv");
        command.args(["--pdeathsig=KILL", "unshare"]);
        command
            .args(["--net", "--uts", "--pid", "--mount-proc", "--kill-child"])
            .arg(env::current_exe()?)
            .arg("with-slurm")
            .env(INSIDE, "1");
    } else {
        command.env("SLURM_CONF", start().context(NEEDS)?).env("CARGO_NET_OFFLINE", "true");
    }
    Ok(crate::exit_code(command.args(task).status().context(NEEDS)?))
}

/// Starts the daemons, waits until the node is ready, and returns the path of their configuration.
fn start() -> Result<String> {
    let folder = Cargo::without_scip()?.target_dir.join("slurm");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder)?;
    let (at, cores) = (folder.display(), thread::available_parallelism()?);
    let configuration = format!("{at}/slurm.conf");
    let lines = [
        "ClusterName=fracopt SlurmctldHost=localhost SlurmUser=root MailProg=/bin/true",
        "ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none",
        "SelectType=select/cons_tres SelectTypeParameters=CR_CPU SlurmdParameters=config_overrides",
    ];
    let paths = [
        ("AuthInfo=socket", "munge"),
        ("StateSaveLocation", "state"),
        ("SlurmdSpoolDir", "spool"),
        ("SlurmctldPidFile", "slurmctld.pid"),
        ("SlurmdPidFile", "slurmd.pid"),
        ("SlurmctldLogFile", "slurmctld.log"),
        ("SlurmdLogFile", "slurmd.log"),
    ];
    let paths: String = paths.iter().map(|(key, name)| format!("{key}={at}/{name}\n")).collect();
    let node = format!(
        "NodeName=localhost CPUs={cores} RealMemory=1000000\nPartitionName=all Nodes=ALL Default=YES\n"
    );
    fs::write(&configuration, format!("{}\n{paths}{node}", lines.join(" ").replace(' ', "\n")))?;

    run(Command::new("hostname").arg("localhost"))?;
    run(Command::new("ip").args(["link", "set", "lo", "up"]))?;
    // Slurm resolves no name on a machine whose only address is 127.0.0.1.
    run(Command::new("ip").args(["address", "add", "127.0.0.2/8", "dev", "lo"]))?;
    run(Command::new("mungekey").arg(format!("--keyfile={at}/munge.key")))?;
    let files = [
        ("socket", "munge"),
        ("key-file", "munge.key"),
        ("pid-file", "munge.pid"),
        ("log-file", "munge.log"),
        ("seed-file", "munge.seed"),
    ];
    run(Command::new("munged").args(files.map(|(flag, name)| format!("--{flag}={at}/{name}"))))?;
    for daemon in ["slurmctld", "slurmd"] {
        run(Command::new(daemon).env("SLURM_CONF", &configuration))?;
    }
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(30) {
        let state = Command::new("sinfo")
            .args(["--noheader", "--format=%T"])
            .env("SLURM_CONF", &configuration)
            .stderr(Stdio::null())
            .output()?;
        if state.stdout == b"idle\n" {
            return Ok(configuration);
        }
        thread::sleep(Duration::from_millis(500));
    }
    bail!("Slurm's node did not come up; its logs are in {at}")
}
