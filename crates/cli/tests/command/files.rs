//! Files as people save them, and outputs that cannot be written.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::folder::Folder;

const WIDE: &str =
    "user,demand,base,Zürich,west\nlobby,3,50,0,0\ncafé,1,0.01,60,0\ndesk,2,0.01,0,70\n";
const LONG: &str = "\
user,receiver,gain,demand
lobby,base,50,3
café,base,0.01,1
desk,base,0.01,2
lobby,Zürich,0,
lobby,west,0,3
café,Zürich,60,1
café,west,0,1
desk,Zürich,0,2
desk,west,70,2
";
const PLAN: &str = "das plan FILE --antennas 1 --processing-gain 10";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    flate2::read::GzEncoder::new(bytes, flate2::Compression::fast())
        .read_to_end(&mut packed)
        .unwrap();
    packed
}

/// A result without the keys that may differ between two readings.
fn essence(mut result: Value) -> Value {
    for key in ["seconds", "first_feasible", "settings"] {
        result[key] = Value::Null;
    }
    result
}

#[test]
fn every_reader_takes_every_encoding_gzip_and_standard_input() {
    let folder = Folder::copy_of("tests/plans", "");
    for (command, text) in [
        ("graph solve FILE", "from,to\nZürich,Genève\nGenève,Bern\n"),
        ("graph solve FILE", "p edge 3 2\ne 1 2\ne 2 3\n"),
        (PLAN, WIDE),
        (PLAN, LONG),
        ("solve FILE", "maximize größe / (1 + größe)\nbounds\n größe <= 3\nend\n"),
    ] {
        let command = |file: &str| format!("{} --threads 1 --quiet", command.replace("FILE", file));
        folder.write("clean", text);
        let clean = essence(folder.result(&command("clean")));
        let utf16: Vec<u8> =
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', " \r\r").into_bytes(),
            text.chars().map(|letter| letter as u8).collect(),
            gzip(text.as_bytes()),
            gzip(&utf16),
            utf16,
        ] {
            std::fs::write(folder.path("saved"), &bytes).unwrap();
            assert_eq!(essence(folder.result(&command("saved"))), clean, "{text}");
            let mut piped = folder.command(&format!("{} --json", command("-")));
            let output = piped.stdin(File::open(folder.path("saved")).unwrap()).output().unwrap();
            assert_eq!(essence(serde_json::from_slice(&output.stdout).unwrap()), clean, "{text}");
        }
    }
    // Only the name tells that `a/b` is one variable.
    std::fs::write(folder.path("m.LP.gz"), gzip(b"max a/b\nbounds\n a/b <= 2\nend\n")).unwrap();
    assert_eq!(folder.result("solve m.LP.gz --quiet")["values"], json!({ "a/b": 2.0 }));
}

#[test]
fn a_long_table_gives_the_wide_ones_plan_or_names_its_flag() {
    let folder = Folder::copy_of("tests/plans", "");
    let command = |text: &str, flags: &str| {
        folder.write("t.csv", text);
        format!("{} --threads 1{flags}", PLAN.replace("FILE", "t.csv"))
    };
    let wide = essence(folder.result(&command(WIDE, "")));
    let swap = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        format!("{};{};{};{}\n", cells[1], cells[2].replace('.', ","), cells[0], cells[3])
    };
    let sparse = LONG.replace("desk,Zürich,0,2\n", "");
    for (text, flags) in [
        (LONG.to_owned(), ""),
        (LONG.replace("desk,Zürich", "Desk,ZÜRICH").replace(',', ",,"), ""),
        (LONG.replace("user,receiver,gain", "Nutzer,Empfänger,Gewinn"), " --quiet"),
        (
            LONG.lines()
                .map(swap)
                .collect::<String>()
                .replace("receiver;gain;user", "RX site;Path gain;UE"),
            "",
        ),
        (sparse.clone(), " --blank no-signal"),
    ] {
        assert_eq!(essence(folder.result(&command(&text, flags))), wide, "{text}");
    }
    for (headings, doubt) in
        [("a,b,c", "from the users `a` to the receivers `b`"), ("user,rx,loss_db", "`--units db`")]
    {
        let (code, _, err) =
            folder.run(&command(&LONG.replace("user,receiver,gain", headings), ""));
        assert!(code == 0 && err.contains(doubt), "{err}");
    }
    let numbered = "a,b,c\n1,1,5\n1,2,6\n2,1,7\n2,2,8\n";
    assert_eq!(
        folder.result(&command(numbered, " --layout long --quiet"))["antennas"],
        json!(["2"])
    );
    for (text, cause) in [
        (
            sparse,
            "column `Zürich`: no line gives this pair; write 0 for no signal, or pass `--blank no-signal`",
        ),
        (LONG.replace("west,70", "west,-70"), "line 10: row `desk`, column `west`"),
        (format!("{LONG}desk,west,1,2\n"), "line 11: line 10 already has `desk` and `west`"),
        (LONG.replace("west,70,2", "west,70,5"), "line 10: `desk` has another `demand` on line 4"),
        (numbered.into(), "pass `--layout long`"),
        ("user,site,gain\na,1,5\nb,2,6\n".into(), "`--layout wide`"),
    ] {
        let (code, _, err) = folder.run(&command(&text, ""));
        assert!(code == 2 && err.contains(cause), "{text}: {err}");
    }
}

#[test]
fn inputs_past_a_limit_are_refused() {
    let folder = Folder::copy_of("tests/plans", "");
    File::create(folder.path("huge")).unwrap().set_len(3 << 30).unwrap();
    folder.write(
        "pairs",
        (0..8000).fold("user,receiver,gain\nu0,r,1\n".to_owned(), |text, at| {
            text + &format!("u{at},r{at},1\n")
        }),
    );
    folder.write("deep", format!("max {}x{}", "abs(1 - ".repeat(100_000), ")".repeat(100_000)));
    folder.write("power", "max (((((x + y)^60)^60)^60)^60)^60");
    for (arguments, cause) in [
        ("graph solve huge", "limit of 2 GB"),
        ("das plan pairs --antennas 1", "over 50000000 cells"),
        ("solve deep", "256"),
        ("solve power", "line 1"),
    ] {
        let (code, _, err) = folder.run(arguments);
        assert!(code == 2 && err.contains(cause), "{arguments}: {err}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_none() {
    let folder = Folder::copy_of("../../instances", "");
    for arguments in [
        "graph generate petersen",
        "graph count 1dc.64.col --list --quiet",
        "das generate --scenario 1",
        "das plan cell.csv --antennas 1 --json",
        "solve assortment.frac",
        "linearize assortment.frac -o -",
        "completions bash",
    ] {
        let output =
            folder.command(arguments).stdout(File::create("/dev/full").unwrap()).output().unwrap();
        let err = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && err.contains("cannot write"),
            "{arguments}: {err}"
        );
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output =
            folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}");
    }
    let (code, _, err) = folder.run("das plan cell.csv --antennas 1 --csv /dev/full");
    assert!(code == 1 && err.contains("cannot write /dev/full"), "{err}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_standard_stream_named_as_a_file_is_not_replaced() {
    let folder = Folder::copy_of("../../instances", "");
    for stream in ["stdout", "stderr"] {
        folder.write("log", "earlier\n");
        let log = File::options().append(true).open(folder.path("log")).unwrap();
        let mut command =
            folder.command(&format!("das plan cell.csv --antennas 1 --csv /dev/{stream}"));
        let out = String::from_utf8(command.stderr(log).output().unwrap().stdout).unwrap();
        assert!(folder.read("log").starts_with("earlier\n"));
        assert!(if stream == "stdout" { out } else { folder.read("log") }.contains(",antenna,"));
    }
}

#[test]
fn every_help_has_an_example_and_completions_know_every_command() {
    let folder = Folder::copy_of("tests/plans", "");
    let (script, mut waiting, mut seen) =
        (folder.run("completions bash").1, vec![String::new()], 0);
    while let Some(command) = waiting.pop() {
        let help = folder.run(&format!("{command}--help")).1;
        assert!(help.contains("Example: "), "{command}");
        let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        for name in
            listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help")
        {
            assert!(script.contains(name), "{name}");
            waiting.push(format!("{command}{name} "));
            seen += 1;
        }
    }
    assert!(seen >= 13, "{seen}");
}

#[test]
fn the_help_names_every_format_of_graphs() {
    let folder = Folder::copy_of("tests/plans", "");
    let help = folder.run("graph solve --help").1;
    let refusal = "none".parse::<fracopt::graph::Format>().unwrap_err();
    for format in refusal.strip_prefix("the formats are ").unwrap().split(", ") {
        assert!(help.split([' ', ',', '\n']).any(|word| word == format), "{format}");
    }
}
