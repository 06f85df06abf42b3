//! Python 3.12, rule for rule as in the PEG of its specification. Nothing is factored or tuned. An
//! f-string is one token, as it is up to Python 3.11.
//!
//! This is syntax only.

leftward::grammar! {
    #[tree]
    #[ordered]
    #[recover]
    pub mod python {
        skip r"[ \t\x0c]+";
        skip r"#[^\r\n]*";
        skip r"\\\r?\n";
        skip BREAK = r"\r?\n";
        layout BREAK {
            newline NEWLINE;
            indent INDENT DEDENT;
            nest "(" ")", "[" "]", "{" "}";
        }
        pattern digits = "[0-9](_?[0-9])*";
        pattern float = r"((?&digits)?\.(?&digits)|(?&digits)\.)([eE][+-]?(?&digits))?|(?&digits)[eE][+-]?(?&digits)";
        pattern escape = r"\\(\r\n|(?s:.))";
        pattern short = r#"'([^'\\\n]|(?&escape))*'|"([^"\\\n]|(?&escape))*""#;
        pattern long = r#"'{3}('{0,2}([^'\\]|(?&escape)))*'{3}|"{3}("{0,2}([^"\\]|(?&escape)))*"{3}"#;
        token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
        token NUMBER = "[1-9](_?[0-9])*|0(_?0)*|0[bB](_?[01])+|0[oO](_?[0-7])+|0[xX](_?[[:xdigit:]])+|(?&float)|((?&float)|(?&digits))[jJ]";
        token STRING = "(?i-u:[rubf]|r[bf]|[bf]r)?((?&short)|(?&long))";
        soft "match", "case", "type", "_";

        pub file = statements?;
        statements = statement+;
        statement = compound_stmt | simple_stmts;
        simple_stmts = simple_stmt !";" NEWLINE | simple_stmt ++ ";" ";"? NEWLINE;
        simple_stmt
            = assignment | type_alias | star_expressions | return_stmt | import_stmt | raise_stmt | "pass" | del_stmt
            | yield_stmt | assert_stmt | "break" | "continue" | global_stmt | nonlocal_stmt;
        compound_stmt = function_def | if_stmt | class_def | with_stmt | for_stmt | try_stmt | while_stmt | match_stmt;
        assignment
            = NAME ":" expression ("=" annotated_rhs)?
            | ("(" single_target ")" | single_subscript_attribute_target) ":" expression ("=" annotated_rhs)?
            | (star_targets "=")+ (yield_expr | star_expressions) !"="
            | single_target augassign (yield_expr | star_expressions);
        annotated_rhs = yield_expr | star_expressions;
        augassign = "+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=";
        return_stmt = "return" star_expressions?;
        raise_stmt = "raise" expression ("from" expression)? | "raise";
        global_stmt = "global" NAME ++ ",";
        nonlocal_stmt = "nonlocal" NAME ++ ",";
        del_stmt = "del" del_targets &(";" | NEWLINE);
        yield_stmt = yield_expr;
        assert_stmt = "assert" expression ("," expression)?;
        import_stmt = import_name | import_from;
        import_name = "import" dotted_as_names;
        import_from = "from" ("." | "...")* dotted_name "import" import_from_targets | "from" ("." | "...")+ "import" import_from_targets;
        import_from_targets = "(" import_from_as_names ","? ")" | import_from_as_names !"," | "*";
        import_from_as_names = import_from_as_name ++ ",";
        import_from_as_name = NAME ("as" NAME)?;
        dotted_as_names = dotted_as_name ++ ",";
        dotted_as_name = dotted_name ("as" NAME)?;
        dotted_name = dotted_name "." NAME | NAME;

        block = NEWLINE INDENT statements DEDENT | simple_stmts;
        decorators = ("@" named_expression NEWLINE)+;
        class_def = decorators class_def_raw | class_def_raw;
        class_def_raw = "class" NAME type_params? ("(" arguments? ")")? ":" block;
        function_def = decorators function_def_raw | function_def_raw;
        function_def_raw
            = "def" NAME type_params? "(" params? ")" ("->" expression)? ":" block
            | "async" "def" NAME type_params? "(" params? ")" ("->" expression)? ":" block;
        params = parameters;
        parameters
            = slash_no_default param_no_default* param_with_default* star_etc?
            | slash_with_default param_with_default* star_etc?
            | param_no_default+ param_with_default* star_etc?
            | param_with_default+ star_etc?
            | star_etc;
        slash_no_default = param_no_default+ "/" "," | param_no_default+ "/" &")";
        slash_with_default = param_no_default* param_with_default+ "/" "," | param_no_default* param_with_default+ "/" &")";
        star_etc
            = "*" param_no_default param_maybe_default* kwds?
            | "*" param_no_default_star_annotation param_maybe_default* kwds?
            | "*" "," param_maybe_default+ kwds?
            | kwds;
        kwds = "**" param_no_default;
        param_no_default = param "," | param &")";
        param_no_default_star_annotation = param_star_annotation "," | param_star_annotation &")";
        param_with_default = param default "," | param default &")";
        param_maybe_default = param default? "," | param default? &")";
        param = NAME annotation?;
        param_star_annotation = NAME star_annotation;
        annotation = ":" expression;
        star_annotation = ":" star_expression;
        default = "=" expression;

        if_stmt = "if" named_expression ":" block elif_stmt | "if" named_expression ":" block else_block?;
        elif_stmt = "elif" named_expression ":" block elif_stmt | "elif" named_expression ":" block else_block?;
        else_block = "else" ":" block;
        while_stmt = "while" named_expression ":" block else_block?;
        for_stmt
            = "for" star_targets "in" star_expressions ":" block else_block?
            | "async" "for" star_targets "in" star_expressions ":" block else_block?;
        with_stmt
            = "with" "(" with_item ++ "," ","? ")" ":" block
            | "with" with_item ++ "," ":" block
            | "async" "with" "(" with_item ++ "," ","? ")" ":" block
            | "async" "with" with_item ++ "," ":" block;
        with_item = expression "as" star_target &("," | ")" | ":") | expression;
        try_stmt
            = "try" ":" block finally_block
            | "try" ":" block except_block+ else_block? finally_block?
            | "try" ":" block except_star_block+ else_block? finally_block?;
        except_block = "except" expression ("as" NAME)? ":" block | "except" ":" block;
        except_star_block = "except" "*" expression ("as" NAME)? ":" block;
        finally_block = "finally" ":" block;

        match_stmt = "match" subject_expr ":" NEWLINE INDENT case_block+ DEDENT;
        subject_expr = star_named_expression "," star_named_expressions? | named_expression;
        case_block = "case" patterns guard? ":" block;
        guard = "if" named_expression;
        patterns = open_sequence_pattern | pattern;
        pattern = as_pattern | or_pattern;
        as_pattern = or_pattern "as" pattern_capture_target;
        or_pattern = closed_pattern ++ "|";
        closed_pattern = literal_pattern | capture_pattern | wildcard_pattern | value_pattern | group_pattern | sequence_pattern | mapping_pattern | class_pattern;
        literal_pattern = signed_number !("+" | "-") | complex_number | strings | "None" | "True" | "False";
        literal_expr = signed_number !("+" | "-") | complex_number | strings | "None" | "True" | "False";
        complex_number = signed_real_number "+" imaginary_number | signed_real_number "-" imaginary_number;
        signed_number = NUMBER | "-" NUMBER;
        signed_real_number = real_number | "-" real_number;
        real_number = NUMBER;
        imaginary_number = NUMBER;
        capture_pattern = pattern_capture_target;
        pattern_capture_target = !"_" NAME !("." | "(" | "=");
        wildcard_pattern = "_";
        value_pattern = attr !("." | "(" | "=");
        attr = name_or_attr "." NAME;
        name_or_attr = attr | NAME;
        group_pattern = "(" pattern ")";
        sequence_pattern = "[" maybe_sequence_pattern? "]" | "(" open_sequence_pattern? ")";
        open_sequence_pattern = maybe_star_pattern "," maybe_sequence_pattern?;
        maybe_sequence_pattern = maybe_star_pattern ++ "," ","?;
        maybe_star_pattern = star_pattern | pattern;
        star_pattern = "*" pattern_capture_target | "*" wildcard_pattern;
        mapping_pattern = "{" "}" | "{" double_star_pattern ","? "}" | "{" items_pattern "," double_star_pattern ","? "}" | "{" items_pattern ","? "}";
        items_pattern = key_value_pattern ++ ",";
        key_value_pattern = (literal_expr | attr) ":" pattern;
        double_star_pattern = "**" pattern_capture_target;
        class_pattern
            = name_or_attr "(" ")"
            | name_or_attr "(" positional_patterns ","? ")"
            | name_or_attr "(" keyword_patterns ","? ")"
            | name_or_attr "(" positional_patterns "," keyword_patterns ","? ")";
        positional_patterns = pattern ++ ",";
        keyword_patterns = keyword_pattern ++ ",";
        keyword_pattern = NAME "=" pattern;

        type_alias = "type" NAME type_params? "=" expression;
        type_params = "[" type_param_seq "]";
        type_param_seq = type_param ++ "," ","?;
        type_param = NAME type_param_bound? | "*" NAME | "**" NAME;
        type_param_bound = ":" expression;

        expression = disjunction "if" disjunction "else" expression | disjunction | lambdef;
        yield_expr = "yield" "from" expression | "yield" star_expressions?;
        star_expressions = star_expression ("," star_expression)+ ","? | star_expression "," | star_expression;
        star_expression = "*" bitwise_or | expression;
        star_named_expressions = star_named_expression ++ "," ","?;
        star_named_expression = "*" bitwise_or | named_expression;
        assignment_expression = NAME ":=" expression;
        named_expression = assignment_expression | expression !":=";
        disjunction = conjunction ("or" conjunction)+ | conjunction;
        conjunction = inversion ("and" inversion)+ | inversion;
        inversion = "not" inversion | comparison;
        comparison = bitwise_or compare_op_bitwise_or_pair+ | bitwise_or;
        compare_op_bitwise_or_pair
            = eq_bitwise_or | noteq_bitwise_or | lte_bitwise_or | lt_bitwise_or | gte_bitwise_or | gt_bitwise_or
            | notin_bitwise_or | in_bitwise_or | isnot_bitwise_or | is_bitwise_or;
        eq_bitwise_or = "==" bitwise_or;
        noteq_bitwise_or = "!=" bitwise_or;
        lte_bitwise_or = "<=" bitwise_or;
        lt_bitwise_or = "<" bitwise_or;
        gte_bitwise_or = ">=" bitwise_or;
        gt_bitwise_or = ">" bitwise_or;
        notin_bitwise_or = "not" "in" bitwise_or;
        in_bitwise_or = "in" bitwise_or;
        isnot_bitwise_or = "is" "not" bitwise_or;
        is_bitwise_or = "is" bitwise_or;
        bitwise_or = bitwise_or "|" bitwise_xor | bitwise_xor;
        bitwise_xor = bitwise_xor "^" bitwise_and | bitwise_and;
        bitwise_and = bitwise_and "&" shift_expr | shift_expr;
        shift_expr = shift_expr "<<" sum | shift_expr ">>" sum | sum;
        sum = sum "+" term | sum "-" term | term;
        term = term "*" factor | term "/" factor | term "//" factor | term "%" factor | term "@" factor | factor;
        factor = "+" factor | "-" factor | "~" factor | power;
        power = await_primary "**" factor | await_primary;
        await_primary = "await" primary | primary;
        primary = primary "." NAME | primary genexp | primary "(" arguments? ")" | primary "[" slices "]" | atom;
        slices = slice !"," | (slice | starred_expression) ++ "," ","?;
        slice = expression? ":" expression? (":" expression?)? | named_expression;
        atom
            = NAME | "True" | "False" | "None" | strings | NUMBER | (tuple | group | genexp) | (list | listcomp)
            | (dict | set | dictcomp | setcomp) | "...";
        group = "(" (yield_expr | named_expression) ")";

        lambdef = "lambda" lambda_params? ":" expression;
        lambda_params = lambda_parameters;
        lambda_parameters
            = lambda_slash_no_default lambda_param_no_default* lambda_param_with_default* lambda_star_etc?
            | lambda_slash_with_default lambda_param_with_default* lambda_star_etc?
            | lambda_param_no_default+ lambda_param_with_default* lambda_star_etc?
            | lambda_param_with_default+ lambda_star_etc?
            | lambda_star_etc;
        lambda_slash_no_default = lambda_param_no_default+ "/" "," | lambda_param_no_default+ "/" &":";
        lambda_slash_with_default
            = lambda_param_no_default* lambda_param_with_default+ "/" ","
            | lambda_param_no_default* lambda_param_with_default+ "/" &":";
        lambda_star_etc
            = "*" lambda_param_no_default lambda_param_maybe_default* lambda_kwds?
            | "*" "," lambda_param_maybe_default+ lambda_kwds?
            | lambda_kwds;
        lambda_kwds = "**" lambda_param_no_default;
        lambda_param_no_default = lambda_param "," | lambda_param &":";
        lambda_param_with_default = lambda_param default "," | lambda_param default &":";
        lambda_param_maybe_default = lambda_param default? "," | lambda_param default? &":";
        lambda_param = NAME;

        strings = STRING+;
        list = "[" star_named_expressions? "]";
        tuple = "(" (star_named_expression "," star_named_expressions?)? ")";
        set = "{" star_named_expressions "}";
        dict = "{" double_starred_kvpairs? "}";
        double_starred_kvpairs = double_starred_kvpair ++ "," ","?;
        double_starred_kvpair = "**" bitwise_or | kvpair;
        kvpair = expression ":" expression;
        for_if_clauses = for_if_clause+;
        for_if_clause
            = "async" "for" star_targets "in" disjunction ("if" disjunction)*
            | "for" star_targets "in" disjunction ("if" disjunction)*;
        listcomp = "[" named_expression for_if_clauses "]";
        setcomp = "{" named_expression for_if_clauses "}";
        genexp = "(" (assignment_expression | expression !":=") for_if_clauses ")";
        dictcomp = "{" kvpair for_if_clauses "}";

        arguments = args ","? &")";
        args = (starred_expression | (assignment_expression | expression !":=") !"=") ++ "," ("," kwargs)? | kwargs;
        kwargs = kwarg_or_starred ++ "," "," kwarg_or_double_starred ++ "," | kwarg_or_starred ++ "," | kwarg_or_double_starred ++ ",";
        starred_expression = "*" expression;
        kwarg_or_starred = NAME "=" expression | starred_expression;
        kwarg_or_double_starred = NAME "=" expression | "**" expression;

        star_targets = star_target !"," | star_target ("," star_target)* ","?;
        star_targets_list_seq = star_target ++ "," ","?;
        star_targets_tuple_seq = star_target ("," star_target)+ ","? | star_target ",";
        star_target = "*" (!"*" star_target) | target_with_star_atom;
        target_with_star_atom = t_primary "." NAME !t_lookahead | t_primary "[" slices "]" !t_lookahead | star_atom;
        star_atom = NAME | "(" target_with_star_atom ")" | "(" star_targets_tuple_seq? ")" | "[" star_targets_list_seq? "]";
        single_target = single_subscript_attribute_target | NAME | "(" single_target ")";
        single_subscript_attribute_target = t_primary "." NAME !t_lookahead | t_primary "[" slices "]" !t_lookahead;
        t_primary
            = t_primary "." NAME &t_lookahead
            | t_primary "[" slices "]" &t_lookahead
            | t_primary genexp &t_lookahead
            | t_primary "(" arguments? ")" &t_lookahead
            | atom &t_lookahead;
        t_lookahead = "(" | "[" | ".";
        del_targets = del_target ++ "," ","?;
        del_target = t_primary "." NAME !t_lookahead | t_primary "[" slices "]" !t_lookahead | del_t_atom;
        del_t_atom = NAME | "(" del_target ")" | "(" del_targets? ")" | "[" del_targets? "]";
    }
}
