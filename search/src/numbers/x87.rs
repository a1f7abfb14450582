//! The x87 unit's 80-bit numbers. Rust has no such type, so each operation is a few instructions.

use super::Number;
use std::arch::asm;

/// Ten bytes in the x87 format, and padding.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Extended([u8; 16]);

/// Runs x87 instructions on the addresses of the named values.
macro_rules! x87 {
    ($($line:literal),+; $($name:ident = $address:expr),+) => {
        // SAFETY: each address is that of a live value at least as large as its accesses, and those
        // written to come from `&raw mut`. Each sequence leaves the register stack empty, as it
        // finds it, and every x87 register is declared clobbered.
        unsafe {
            asm!($($line),+, $($name = in(reg) $address),+,
                out("st(0)") _, out("st(1)") _, out("st(2)") _, out("st(3)") _,
                out("st(4)") _, out("st(5)") _, out("st(6)") _, out("st(7)") _, options(nostack))
        }
    };
}

impl Number for Extended {
    type Lanes = f64;

    #[inline(always)]
    fn from_limbs([high, middle, _]: [f64; 3]) -> Self {
        let mut out = Extended([0; 16]);
        x87!("fld qword ptr [{high}]", "fadd qword ptr [{middle}]", "fstp tbyte ptr [{to}]";
            high = &raw const high, middle = &raw const middle, to = &raw mut out);
        out
    }

    #[inline(always)]
    fn leading(self) -> f64 {
        let mut out = 0.0;
        x87!("fld tbyte ptr [{a}]", "fstp qword ptr [{to}]"; a = &raw const self, to = &raw mut out);
        out
    }

    #[inline(always)]
    fn short_sum(self, sign: f64, b: Self) -> f64 {
        let mut out = 0.0;
        x87!("fld tbyte ptr [{b}]", "fmul qword ptr [{sign}]", "fld tbyte ptr [{a}]", "faddp",
            "fstp qword ptr [{to}]";
            a = &raw const self, b = &raw const b, sign = &raw const sign, to = &raw mut out);
        out
    }

    #[inline(always)]
    fn square_add((mut x, mut y): (Self, Self), (cx, cy): (Self, Self)) -> (Self, Self) {
        x87!("fld tbyte ptr [{x}]", "fld tbyte ptr [{y}]",
            // y = 2xy + cy
            "fld st(0)", "fmul st(0), st(2)", "fadd st(0), st(0)",
            "fld tbyte ptr [{cy}]", "faddp", "fstp tbyte ptr [{y}]",
            // x = -y^2 + x^2 + cx
            "fmul st(0), st(0)", "fchs", "fxch", "fmul st(0), st(0)", "faddp",
            "fld tbyte ptr [{cx}]", "faddp", "fstp tbyte ptr [{x}]";
            x = &raw mut x, y = &raw mut y, cx = &raw const cx, cy = &raw const cy);
        (x, y)
    }
}
