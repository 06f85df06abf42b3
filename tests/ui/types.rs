leftward::grammar! {
    pub mod g {
        token NUM = "[0-9]+";
        pub sum -> i64 = l:sum "+" r:NUM { l.max(r.len() as i64) + missing } | n:NUM { n };
        pub forwarded -> i64 = "(" NUM ")";
        pub mixed -> Vec<i64> = (sum | "[" NUM "]") ++ ",";
    }
}

fn main() {}
