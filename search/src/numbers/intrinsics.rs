//! One macro writes every instruction set, so they differ only in the names of their intrinsics.

/// Defines a [`Vector`] and its [`Mask`] from the intrinsics of an instruction set. Whoever uses it
/// must see to it that the type is used only where the processor has those instructions.
macro_rules! vector_type {
    ($visibility:vis $name:ident($register:ty; $lanes:literal), $mask:ident($flags:ty);
     $splat:ident, $load:ident, $store:ident;
     arithmetic { $($operation:ident($this:ident $(, $arg:ident)*) = $value:expr;)+ }
     logic { $($logic:ident($m:ident, $n:ident) = $truth:expr;)+ }
     below($a:ident, $b:ident) = $below:expr;
     select($if:ident, $yes:ident, $no:ident) = $select:expr;
     bits($of:ident) = $bits:expr;) => {
        #[derive(Clone, Copy)]
        $visibility struct $name($register);

        #[derive(Clone, Copy)]
        $visibility struct $mask($flags);

        // SAFETY, for every block below: the processor has the instructions, as the user of the macro
        // ensures. Loads and stores slice their lanes first.
        #[allow(unused_unsafe)]
        impl Mask for $mask {$(
            #[inline(always)]
            fn $logic(self, other: Self) -> Self {
                let ($m, $n) = (self.0, other.0);
                Self(unsafe { $truth })
            }
        )+}

        #[allow(unused_unsafe)]
        impl Vector for $name {
            const LANES: usize = $lanes;
            type Mask = $mask;
            #[inline(always)]
            fn splat(x: f64) -> Self {
                Self(unsafe { $splat(x) })
            }
            #[inline(always)]
            fn load(from: &[f64]) -> Self {
                Self(unsafe { $load(from[..$lanes].as_ptr()) })
            }
            #[inline(always)]
            fn store(self, to: &mut [f64]) {
                unsafe { $store(to[..$lanes].as_mut_ptr(), self.0) }
            }
            $(
                #[inline(always)]
                fn $operation(self $(, Self($arg): Self)*) -> Self {
                    let $this = self.0;
                    Self(unsafe { $value })
                }
            )+
            #[inline(always)]
            fn below(self, Self($b): Self) -> $mask {
                let $a = self.0;
                $mask(unsafe { $below })
            }
            #[inline(always)]
            fn select($mask($if): $mask, Self($yes): Self, Self($no): Self) -> Self {
                Self(unsafe { $select })
            }
            #[inline(always)]
            fn bits($mask($of): $mask) -> u64 {
                unsafe { $bits }
            }
        }
    };
}
pub(super) use vector_type;
