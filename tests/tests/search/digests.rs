//! Signed reports name files by their hashes, so the search must never change a byte of them.

use crate::{files, scratch};
use mandelcert_tests::run;
use md5::{Digest, Md5};

/// What release 0.1.0 wrote: the MD5 of all `.cert` and `.nset` files, in the order of their names.
const RELEASED: &[(&str, &str)] = &[
    ("run --hyp 1 --shards 2", "8844a6013c9b0dfd85ddd95ecd50cbd6"),
    ("run --hyp 16", "860003a343052c2061a9592dd427896f"),
    ("run --hyp 15 --shards 7", "84f94c3ea1bd22adeb7963c637f9d80f"),
    ("run --mis 2,12", "562cafdd64343d6b635f8e2624b451d6"),
    ("run --mis 13,2", "39f2502ac59320309cea7d74ef6e03c1"),
    ("run --mis 7,6 --shards 3", "b83a313c65d375ebc32cfee3faca2316"),
    ("job --hyp 41 --index 0 --of 268435456", "6c1a7a5f0aa76a2e7a8349b63f317fea"),
    ("job --hyp 41 --index 99589554 --of 268435456", "fe63f65ea4be7599bc2109368d535bbd"),
    ("job --hyp 41 --index 263872053 --of 268435456", "e1159f83403abeb0cce73baa2ae0730e"),
    ("job --hyp 41 --index 268435455 --of 268435456", "5d6a6c96534931df9e778f69459e8f14"),
    ("job --mis 3,32 --index 0 --of 2097152", "a0bbce76ffc86b0a92952d98d0a23332"),
    ("job --mis 3,32 --index 778043 --of 2097152", "ee08b23fd38ec121a883d36d9fe79b74"),
    ("job --mis 3,32 --index 2097151 --of 2097152", "ae7e720fe2e0358bd8eaf95fa5bbb8bc"),
    ("job --hyp 45 --index 3000000019 --of 4294967296", "cda9ebcc7a98f2d2d0679bc66d353a67"),
    ("job --mis 39,1 --index 40000003 --of 67108864", "c61c65559e9aef50e3e9952ba051b4e5"),
];

#[test]
fn every_instruction_set_writes_the_released_bytes() {
    let mut sets = vec!["portable"];
    #[cfg(target_arch = "x86_64")]
    {
        sets.extend(is_x86_feature_detected!("avx2").then_some("avx2"));
        sets.extend(is_x86_feature_detected!("avx512f").then_some("avx512"));
    }
    for (command, expected) in RELEASED {
        for instructions in &sets {
            let line = format!("search {command} --instructions {instructions} --out .");
            let (folder, mut md5) = (scratch(), Md5::new());
            run(folder.path(), &line).exits(0);
            for (path, bytes) in files(folder.path()) {
                if path.extension().is_some_and(|end| end == "nset" || end == "cert") {
                    md5.update(bytes);
                }
            }
            assert_eq!(
                format!("{:032x}", u128::from_be_bytes(md5.finalize().into())),
                *expected,
                "{line}"
            );
        }
    }
}
