//! Compiles CBC in a third of the time that its crates' build scripts take.
//!
//! Those scripts compile some 230 files one by one, and spend half their time on reading the same headers.
//! Here the files of each library are compiled together, and only the libraries that LPs run in are fully
//! optimised. A cargo configuration file puts the result in place of the scripts', for every profile.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, thread};

use anyhow::{Context, Result};

use crate::cargo::{self, TARGET, run};
use crate::download::IS_TARGET;

/// One library: its package, its folder there, its list of files, and its optimisation level.
const LIBRARIES: [(&str, &str, &str, u8); 6] = [
    ("clp-src", "Clp/Clp/src", "clp", 2),
    ("coinutils-src", "CoinUtils/CoinUtils/src", "coinutils", 2),
    ("cbc-src", "Cbc/Cbc/src", "cbc", 1),
    ("cgl-src", "Cgl/Cgl/src", "cgl", 1),
    ("osi-src", "Osi/Osi/src/Osi", "osi", 1),
    // This one only reads the parameters and starts the search.
    ("cbc-src", "Cbc/Cbc/src", "cbcsolver", 0),
];

/// Files that are compiled alone. Each has a private name that another has too, or a macro that reaches
/// other files through a header.
const APART: &str = "\
    CoinModelUseful CoinMpsIO CoinFactorization2 CoinOslFactorization3 ClpPdco ClpSolve Clp_C_Interface \
    IdiSolve Idiot OsiClpSolverInterface CglProbing Cgl012cut CglResidualCapacity \
    CglMixedIntegerRounding2 Cbc_C_Interface CbcSolver CbcSolverHeuristics";

/// The starts of the names of files that must be linked but never run, and so are not optimised: readers of
/// files, interior point methods, kinds of matrix and objective that we do not have, and cuts and
/// heuristics that are off.
const IDLE: &str = "\
    CoinModel CoinMpsIO CoinLpIO CoinFileIO CoinStructuredModel CoinBuild CoinDenseVector \
    ClpCholesky ClpInterior ClpPredictorCorrector ClpPdco ClpLsqr ClpSimplexNonlinear ClpQuadraticObjective \
    ClpConstraint ClpNetwork ClpDynamic ClpPE CglLandP CglRedSplit CglGMI CglResidualCapacity \
    CbcHeuristicDW CbcHeuristicDINS CbcHeuristicVND CbcHeuristicPivotAndFix CbcHeuristicRandRound";

/// Files that nothing of ours needs.
const UNUSED: &str = "\
    CbcBranchAllDifferent CbcBranchToFixLots CbcFathomDynamicProgramming CbcNWay CglAllDifferent \
    CglLiftAndProject CglMixedIntegerRounding CglOddHole CglSimpleRounding ClpDynamicExampleMatrix \
    ClpGubDynamicMatrix ClpGubMatrix CoinParam CoinParamUtils";

/// What the build scripts define. `crates/cbc/build.rs` gets the same through `coinflags`.
const PARTS: [&str; 6] = ["COINUTILS", "OSI", "CLP", "OSICLP", "CGL", "CBC"];
const HEADERS: &str = "STDIO_H STDLIB_H STRING_H INTTYPES_H STDINT_H STRINGS_H SYS_TYPES_H SYS_STAT_H UNISTD_H CMATH CFLOAT MEMORY_H";

const FLAGS: &str = "-c -w -fPIC -ffunction-sections -fdata-sections -fno-semantic-interposition";

/// Where the libraries' sources lie.
pub struct Sources {
    /// The package of each of [`LIBRARIES`].
    packages: Vec<PathBuf>,
    /// The folders of all headers.
    pub includes: Vec<PathBuf>,
}

impl Sources {
    pub fn find() -> Result<Self> {
        let (packages, mut includes) =
            (cargo::package_folders(&LIBRARIES.map(|it| it.0))?, Vec::new());
        for (package, (_, folder, ..)) in packages.iter().zip(LIBRARIES) {
            includes.push(package.join(folder));
            includes.extend(
                entries(&package.join(folder))?.into_iter().filter(|it| is_compiled_part(it)),
            );
        }
        Ok(Self { packages, includes })
    }
}

/// Compiles CBC under `target_dir` unless it is there, and returns the file for `cargo --config`. There is
/// none on other platforms, where the build scripts run.
pub fn install(target_dir: &Path) -> Result<Option<PathBuf>> {
    if !IS_TARGET {
        return Ok(None);
    }
    let Sources { packages, includes } = Sources::find()?;
    // The packages' folders are named after their versions.
    let mut recipe = DefaultHasher::new();
    (target_dir, &packages, LIBRARIES, APART, IDLE, UNUSED, FLAGS, definitions(Path::new("")))
        .hash(&mut recipe);
    let home = target_dir.join(format!("cbc-{:016x}", recipe.finish()));
    let config = home.join("cargo.toml");
    // Several tasks may start at once, as the shards of a campaign do.
    fs::create_dir_all(&home)?;
    let turn = fs::File::create(home.join("lock"))?;
    turn.lock().context("cannot lock CBC's folder")?;
    // The archive has the name that coin_cbc_sys links. It comes last, so an interrupted build is never taken for a whole one.
    if !home.join("libCbcSolver.a").exists() {
        eprintln!("Compiling CBC, which takes a minute or two");
        let objects = compile(&units(&packages, &includes, &home)?, &includes, &home)?;
        let draft = home.join("draft.a");
        _ = fs::remove_file(&draft);
        run(Command::new("ar").arg("crs").arg(&draft).args(&objects))?;
        fs::write(&config, configuration(&home, &includes)?)?;
        fs::rename(draft, home.join("libCbcSolver.a"))?;
        objects.iter().try_for_each(fs::remove_file)?;
    }
    Ok(Some(config))
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listed =
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = listed.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

fn is_among(names: &str, path: &Path) -> bool {
    names.split(' ').any(|name| name == stem(path))
}

/// Whether a path is the folder of a cut generator or of Clp's Osi interface, which no list of files has.
fn is_compiled_part(path: &Path) -> bool {
    path.is_dir() && (stem(path).starts_with("Cgl") || stem(path) == "OsiClp")
}

/// Each file to give the compiler, with its optimisation level. The large ones come first.
fn units(packages: &[PathBuf], includes: &[PathBuf], home: &Path) -> Result<Vec<(PathBuf, u8)>> {
    let (mut units, mut apart) = (Vec::new(), Vec::new());
    for (package, (_, folder, name, level)) in packages.iter().zip(LIBRARIES) {
        let (folder, list) =
            (package.join(folder), package.join(format!("{name}_lib_sources.txt")));
        let mut files =
            Vec::from_iter(fs::read_to_string(list)?.split_whitespace().map(|it| folder.join(it)));
        for part in includes.iter().filter(|part| part.parent() == Some(&folder)) {
            let is_source = |it: &PathBuf| {
                it.extension().is_some_and(|it| it == "cpp") && !stem(it).ends_with("Test")
            };
            files.extend(entries(part)?.into_iter().filter(is_source));
        }
        files.retain(|file| !is_among(UNUSED, file));
        let is_idle = |file: &PathBuf| IDLE.split(' ').any(|start| stem(file).starts_with(start));
        let alone = files.extract_if(.., |file| is_among(APART, file));
        apart.extend(alone.map(|file| (file.clone(), if is_idle(&file) { 0 } else { level })));
        let (idle, busy): (Vec<_>, Vec<_>) = files.into_iter().partition(is_idle);
        for (files, level) in [(busy, level), (idle, 0)].into_iter().filter(|it| !it.0.is_empty()) {
            let unit = home.join(format!("{name}-{level}.cpp"));
            fs::write(
                &unit,
                files.iter().map(|file| inclusion(file)).collect::<Result<String>>()?,
            )?;
            units.push((unit, level));
        }
    }
    Ok([units, apart].concat())
}

/// The lines that include a file, and then undo what it does to macros.
fn inclusion(file: &Path) -> Result<String> {
    let text = String::from_utf8_lossy(&fs::read(file)?).into_owned();
    let macros = text.lines().filter_map(|line| {
        let mut words = line
            .trim_start()
            .strip_prefix('#')?
            .split([' ', '\t', '('])
            .filter(|it| !it.is_empty());
        matches!(words.next()?, "define" | "undef").then(|| words.next())?
    });
    let pragmas = |verb| {
        String::from_iter(macros.clone().map(|name| format!("#pragma {verb}_macro(\"{name}\")\n")))
    };
    Ok(format!("{}#include \"{}\"\n{}", pragmas("push"), file.display(), pragmas("pop")))
}

/// Compiles the units on all cores, and returns their objects.
fn compile(units: &[(PathBuf, u8)], includes: &[PathBuf], home: &Path) -> Result<Vec<PathBuf>> {
    let object = |unit: &Path| home.join(stem(unit)).with_extension("o");
    let queue = Mutex::new(units.iter());
    let work = || {
        while let Some((unit, level)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            run(Command::new(env::var_os("CXX").unwrap_or("c++".into()))
                .args(FLAGS.split(' '))
                .arg(format!("-O{level}"))
                .args(definitions(unit))
                .args(includes.iter().flat_map(|folder| [Path::new("-I"), folder]))
                .args([unit, Path::new("-o"), &object(unit)]))?;
        }
        anyhow::Ok(())
    };
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers = Vec::from_iter((0..cores).map(|_| scope.spawn(work)));
        workers
            .into_iter()
            .try_for_each(|worker| worker.join().ok().context("a compiler's thread failed")?)
    })?;
    Ok(units.iter().map(|(unit, _)| object(unit)).collect())
}

/// The language and the macros of a file. It may know of its own library and those below it.
pub fn definitions(file: &Path) -> Vec<String> {
    let name = stem(file).to_lowercase();
    let counts = [("coin", 1), ("osiclp", 4), ("osi", 2), ("clp", 4), ("idi", 4), ("cgl", 5)];
    let count = counts.into_iter().find(|it| name.starts_with(it.0)).map_or(PARTS.len(), |it| it.1);
    let parts = PARTS[..count].iter().map(|part| format!("-DCOIN_HAS_{part}"));
    let headers = HEADERS.split(' ').map(|header| format!("-DHAVE_{header}"));
    ["-std=c++11", "-DNDEBUG", "-DCBC_THREAD_SAFE"]
        .map(String::from)
        .into_iter()
        .chain(parts)
        .chain(headers)
        .collect()
}

fn configuration(home: &Path, includes: &[PathBuf]) -> Result<String> {
    let (folder, includes) =
        (cargo::quoted(home), cargo::quoted(env::join_paths(includes)?.as_ref()));
    let others =
        ["CoinUtils", "Osi", "Clp", "Cgl"].map(|name| format!("[target.{TARGET}.{name}]\n"));
    Ok(format!(
        "[target.{TARGET}.Cbc]\n\
         rustc-link-lib = [\"static=CbcSolver\", \"stdc++\"]\n\
         rustc-link-search = [{folder}]\n\
         include = {includes}\n\
         coinflags = \"{}\"\n{}",
        PARTS.join(";"),
        others.concat()
    ))
}
