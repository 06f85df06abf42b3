leftward::grammar! {
    #[export]
    pub mod base {
        token NAME = "[a-z]+";
        item -> usize = NAME | list;
        list -> usize = "[" all:item* "]" { all.len() };
    }

    #[export]
    pub mod open {
        pair = "(" missing ")";
    }
}
