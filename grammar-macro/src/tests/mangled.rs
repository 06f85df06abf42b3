//! No input makes the macro panic.

const SAMPLES: [&str; 3] = [
    r##"# [ ignore_case ] pub mod g < 'a , B > ( b : & 'a B , n : u8 ) { use a :: b ; skip r"\s+" ; soft "if" , ">>" ;
        # [ display ( "name" ) ] token ID = "[a-z]+" => f ; list < X > -> Vec < X > = X ** "," ;
        pub e -> u8 = ID { 1 } | "(" at : @ mut v : list < e > ")" { 2 } > # [ right ] e "^" e { 3 } > e e { 4 }
            > "-" e > l : e ( ">" | ">>" ) e { l } | "if" e ( "else" e ) ? { 5 } ; }"##,
    r##"# [ tree ] mod g { pub s = n s "!" | t + | ( ) "b" ; # [ greedy ] t = t "." | s "?" ++ n | "a" ; n = "@" * ; }"##,
    r##"# [ forest ] mod g { extern T ; token A = T :: A if x ; token "b" = T :: B ; skip T :: C ; soft A ;
        pub s = s s "b" | A ? > # [ nonassoc ] s "b" s ; }"##,
];

#[test]
fn mangled_grammars_give_a_parser_or_an_error() {
    let mut rng = fastrand::Rng::with_seed(1);
    let vocabulary: Vec<&str> =
        SAMPLES.iter().flat_map(|sample| sample.split_whitespace()).collect();
    let (mut parsers, mut errors) = (0, 0);
    let rounds = std::env::var("LEFTWARD_ROUNDS").map_or(1_500, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let mut words: Vec<&str> = SAMPLES[round % SAMPLES.len()].split_whitespace().collect();
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
            match rng.u8(..5) {
                0 => _ = words.remove(at),
                1 => words.insert(at, words[other]),
                2 => words.swap(at, other),
                3 => words[at] = words[other],
                _ => words[at] = vocabulary[rng.usize(..vocabulary.len())],
            }
        }
        let text = words.join(" ");
        let Ok(tokens) = text.parse() else { continue };
        let expansion = std::panic::catch_unwind(|| crate::expand(tokens).to_string());
        match expansion.unwrap_or_else(|_| panic!("on {text}")).contains("compile_error") {
            true => errors += 1,
            false => parsers += 1,
        }
    }
    assert!(parsers > 30 && errors > 300, "{parsers} parsers, {errors} errors");
}
