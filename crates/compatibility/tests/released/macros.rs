//! Assertions that the compiler checks.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The auto traits of a type that holds a callback or a back end.
pub trait Threadsafe: Send + Sync + Unpin {}
impl<T: Send + Sync + Unpin> Threadsafe for T {}

/// The auto traits of plain data, which are all of them.
pub trait Data: Threadsafe + UnwindSafe + RefUnwindSafe {}
impl<T: Threadsafe + UnwindSafe + RefUnwindSafe> Data for T {}

/// Each type has the traits in brackets.
macro_rules! implements {
    ($([$($bounds:tt)+] $($type:ty),+;)+) => {$(
        const _: () = {
            const fn has<T: $($bounds)+>() {}
            $(has::<$type>();)+
        };
    )+};
}

/// Each function takes all that its released signature takes, and returns what it returned.
/// Generic parameters go in brackets, and `self` is the first argument.
macro_rules! functions {
    ($(
        $($path:ident)::+ $([$($generics:tt)+])? ($($name:ident: $type:ty),*) $(-> $result:ty)?;
    )+) => {$(
        const _: () = {
            #[allow(dead_code)]
            fn released$(<$($generics)+>)?($($name: $type),*) $(-> $result)? {
                $($path)::+($($name),*)
            }
        };
    )+};
}

/// Each struct has these public fields, of exactly these types.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),+ $(,)? })+) => {$(
        const _: fn($owner) = |owner| {$(
            // Inside a tuple, no coercion can hide a change of type.
            let found = (owner.$field,);
            let _: ($type,) = found;
        )+};
    )+};
}

/// Each enum has these variants without fields, and `as` casts them to 0, 1, 2 and so on.
macro_rules! choices {
    ($($owner:ty { $($variant:ident),+ $(,)? })+) => {$(
        const _: () = {
            let numbers = [$(<$owner>::$variant as usize),+];
            let mut index = 0;
            while index < numbers.len() {
                assert!(numbers[index] == index, "a new variant must come after the released ones");
                index += 1;
            }
        };
    )+};
}

/// Each variant is built from exactly these fields.
macro_rules! variants {
    ($($owner:ident::$variant:ident { $($field:ident: $type:ty),+ $(,)? })+) => {$(
        const _: fn($($type),+) -> $owner = |$($field),+| $owner::$variant { $($field),+ };
    )+};
}
