//! The part of HiGHS's C API that we call, as `highs_c_api.h` of HiGHS 1.15 declares it.

use std::ffi::{OsStr, c_char, c_int, c_void};
use std::fmt;

use libloading::Library;

/// `HighsInt`. A library that was built with 64-bit integers is refused.
pub type Int = i32;
/// An instance of the solver.
pub type Raw = *mut c_void;
/// It gets the kind of event, a message, the event's data, the fields that it may set, and the caller's data.
pub type Callback =
    unsafe extern "C" fn(c_int, *const c_char, *const c_void, *mut c_int, *mut c_void);

/// The oldest release that is accepted. Later ones of the same major version keep its C API.
pub const OLDEST: Version = Version([1, 15, 0]);

/// `kHighsStatusError`. The other two statuses are success and a warning.
pub const ERROR: Int = -1;
pub const MINIMIZE: Int = 1;
pub const COLUMN_WISE: Int = 1;
/// `kHighsSolutionStatusFeasible`.
pub const FEASIBLE: Int = 2;

/// The values of `kHighsModelStatus`.
pub mod status {
    use super::Int;

    pub const OPTIMAL: Int = 7;
    pub const INFEASIBLE: Int = 8;
    pub const UNBOUNDED_OR_INFEASIBLE: Int = 9;
    pub const UNBOUNDED: Int = 10;
    pub const OBJECTIVE_BOUND: Int = 11;
    pub const TIME_LIMIT: Int = 13;
    /// A limit on nodes ends with this status too.
    pub const SOLUTION_LIMIT: Int = 16;
    pub const INTERRUPT: Int = 17;
}

/// The values of `kHighsCallback`.
pub mod event {
    use super::Int;

    pub const SIMPLEX_INTERRUPT: Int = 1;
    pub const MIP_IMPROVING_SOLUTION: Int = 4;
    pub const MIP_INTERRUPT: Int = 6;
}

/// A release of HiGHS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version([Int; 3]);

impl fmt::Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.0;
        write!(out, "{major}.{minor}.{patch}")
    }
}

macro_rules! functions {
    ($($name:ident($($argument:ty),*) $(-> $result:ty)?;)*) => {
        /// An open library. Each function has its name in C, without `Highs_`.
        #[derive(Debug)]
        #[expect(non_snake_case, reason = "the names are those of the header")]
        pub struct Api {
            pub version: Version,
            $(pub $name: unsafe extern "C" fn($($argument),*) $(-> $result)?,)*
            _library: Library,
        }

        impl Api {
            /// # Safety
            /// The library must be a release of HiGHS that declares the functions as below.
            unsafe fn bind(library: Library, version: Version) -> Result<Self, String> {
                Ok(Self {
                    version,
                    // SAFETY: the caller promises this type, and the library lives as long as the pointer.
                    $($name: unsafe { function(&library, stringify!($name)) }?,)*
                    _library: library,
                })
            }
        }
    };
}

functions! {
    create() -> Raw;
    destroy(Raw);
    run(Raw) -> Int;
    clearSolver(Raw) -> Int;
    setBoolOptionValue(Raw, *const c_char, Int) -> Int;
    setIntOptionValue(Raw, *const c_char, Int) -> Int;
    setDoubleOptionValue(Raw, *const c_char, f64) -> Int;
    setStringOptionValue(Raw, *const c_char, *const c_char) -> Int;
    getIntInfoValue(Raw, *const c_char, *mut Int) -> Int;
    getInt64InfoValue(Raw, *const c_char, *mut i64) -> Int;
    getDoubleInfoValue(Raw, *const c_char, *mut f64) -> Int;
    passMip(
        Raw, Int, Int, Int, Int, Int, f64, *const f64, *const f64, *const f64, *const f64, *const f64,
        *const Int, *const Int, *const f64, *const Int
    ) -> Int;
    getModelStatus(Raw) -> Int;
    getSolution(Raw, *mut f64, *mut f64, *mut f64, *mut f64) -> Int;
    setSolution(Raw, *const f64, *const f64, *const f64, *const f64) -> Int;
    getBasis(Raw, *mut Int, *mut Int) -> Int;
    setBasis(Raw, *const Int, *const Int) -> Int;
    getDualRay(Raw, *mut Int, *mut f64) -> Int;
    changeColBounds(Raw, Int, f64, f64) -> Int;
    changeColCost(Raw, Int, f64) -> Int;
    changeRowBounds(Raw, Int, f64, f64) -> Int;
    changeCoeff(Raw, Int, Int, f64) -> Int;
    addRows(Raw, Int, *const f64, *const f64, Int, *const Int, *const Int, *const f64) -> Int;
    deleteRowsBySet(Raw, Int, *const Int) -> Int;
    setCallback(Raw, Callback, *mut c_void) -> Int;
    startCallback(Raw, Int) -> Int;
    getCallbackDataOutItem(*const c_void, *const c_char) -> *const c_void;
}

impl Api {
    /// Opens a library, by its path or by a name that the system looks up. The error is a clause about the file.
    pub fn open(file: &OsStr) -> Result<Self, String> {
        // SAFETY: opening runs the library's initialisers. The file is the user's choice of HiGHS.
        let library = unsafe { Library::new(file) }.map_err(|error| {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            format!("it cannot be opened ({cause})")
        })?;
        // The width comes first, since every other function takes or returns such integers. A call that returns a
        // wider one leaves its lower half where a narrow one is read.
        // SAFETY: every release that has these functions declares them so, and the first reads nothing of its argument.
        let (width, version) = unsafe {
            let width: unsafe extern "C" fn(Raw) -> Int = function(&library, "getSizeofHighsInt")?;
            let part =
                |name| function::<unsafe extern "C" fn() -> Int>(&library, name).map(|it| it());
            let version = [part("versionMajor")?, part("versionMinor")?, part("versionPatch")?];
            (width(std::ptr::null_mut()), Version(version))
        };
        if version < OLDEST {
            return Err(format!("it is HiGHS {version}, and fracopt needs {OLDEST} or later"));
        }
        if version.0[0] != OLDEST.0[0] {
            return Err(format!("it is HiGHS {version}, whose C API fracopt does not know"));
        }
        if usize::try_from(width) != Ok(size_of::<Int>()) {
            return Err("it was built with 64-bit integers, and fracopt needs the usual 32".into());
        }
        // SAFETY: the release and the width of its integers are those of our declarations.
        unsafe { Self::bind(library, version) }
    }
}

/// # Safety
/// `F` must be the function's type, and the result must not outlive the library.
unsafe fn function<F: Copy>(library: &Library, name: &str) -> Result<F, String> {
    let name = format!("Highs_{name}");
    // SAFETY: the caller promises both.
    unsafe { library.get::<F>(name.as_str()) }.map(|symbol| *symbol).map_err(|_| {
        format!("it has no function `{name}`, so it is not HiGHS {OLDEST} or later with its C API")
    })
}
