leftward::grammar! {
    #[collapse]
    mod values {
        #[hidden] pub r = "a";
    }
}

leftward::grammar! {
    #[tree]
    mod leaves {
        #[text] #[hidden] pub r = "a" "b";
    }
}

fn main() {}
