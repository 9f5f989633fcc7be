//! Exported LP and MPS files, read back by CBC's own readers, have the model's optimum.

#![expect(unsafe_code, reason = "CBC's readers are in its C interface")]

#[path = "../../fractional/tests/examples/mod.rs"]
mod examples;

use std::ffi::{CString, c_char, c_int};

use coin_cbc_sys as sys;

unsafe extern "C" {
    fn Cbc_readLp(model: *mut sys::Cbc_Model, path: *const c_char) -> c_int;
}

#[test]
fn cbc_reads_both_formats() {
    let folder = tempfile::tempdir().unwrap();
    for (optimum, problem) in examples::exported(&fracopt_cbc::Cbc) {
        for (is_lp, text) in [(true, problem.to_lp().unwrap()), (false, problem.to_mps().unwrap())]
        {
            let path = folder.path().join(if is_lp { "a.lp" } else { "a.mps" });
            std::fs::write(&path, &text).unwrap();
            let path = CString::new(path.to_str().unwrap()).unwrap();
            // SAFETY: the model is live until it is deleted, and no other thread uses CBC.
            let found = unsafe {
                let model = sys::Cbc_newModel();
                sys::Cbc_setLogLevel(model, 0);
                if is_lp {
                    assert_eq!(Cbc_readLp(model, path.as_ptr()), 0);
                } else {
                    assert_eq!(sys::Cbc_readMps(model, path.as_ptr()), 0);
                    // CBC ignores an MPS file's sense.
                    sys::Cbc_setObjSense(model, problem.sense().sign());
                }
                sys::Cbc_solve(model);
                let found = sys::Cbc_getObjValue(model);
                sys::Cbc_deleteModel(model);
                found
            };
            assert!((found - optimum).abs() < 1e-7, "{found} for {optimum} from\n{text}");
        }
    }
}
