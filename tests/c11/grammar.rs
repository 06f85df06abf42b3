//! C11 after preprocessing, with the rules and names of the standard's Annex A.
//!
//! A compiler learns its type names from declarations. Here they are fixed, by `TYPEDEF_NAME`.

leftward::grammar! {
    // The standard settles two ambiguities in prose, both as the default choice does: `else` goes
    // to the nearest `if`, and `_Atomic (` starts a type specifier.
    #[tree]
    #[allow(ambiguous)]
    pub mod c11 {
        skip r"\s+";
        skip r"//[^\n]*";
        skip r"/\*([^*]|\*+[^*/])*\*+/";

        token TYPEDEF_NAME = r"[A-Za-z_][A-Za-z0-9_]*_t|_*FILE|[a-z_]*va_list|[a-z_]*jmp_buf|fd_set";
        token IDENTIFIER = r"[A-Za-z_][A-Za-z0-9_]*";
        token INTEGER = r"(?x)
            ([1-9][0-9]* | 0[0-7]* | 0[xX][[:xdigit:]]+) ([uU] (l|L|ll|LL)? | (l|L|ll|LL) [uU]?)?
        ";
        token FLOATING = r"(?x) (
              ([0-9]*\.[0-9]+ | [0-9]+\.) ([eE][+-]?[0-9]+)?
            | [0-9]+ [eE][+-]?[0-9]+
            | 0[xX] ([[:xdigit:]]*\.[[:xdigit:]]+ | [[:xdigit:]]+\.?) [pP][+-]?[0-9]+
        ) [flFL]?";
        token CHARACTER = r"[LuU]?'([^'\\\n]|\\.)+'";
        token STRING = r#"(u8|[LuU])?"([^"\\\n]|\\.)*""#;

        // A.2.1 Expressions

        primary_expression
            = IDENTIFIER | INTEGER | FLOATING | CHARACTER | STRING+
            | "(" expression ")"
            | generic_selection;
        generic_selection = "_Generic" "(" assignment_expression "," generic_assoc_list ")";
        generic_assoc_list = generic_association | generic_assoc_list "," generic_association;
        generic_association
            = type_name ":" assignment_expression
            | "default" ":" assignment_expression;
        postfix_expression
            = primary_expression
            | postfix_expression "[" expression "]"
            | postfix_expression "(" argument_expression_list? ")"
            | postfix_expression "." IDENTIFIER
            | postfix_expression "->" IDENTIFIER
            | postfix_expression "++"
            | postfix_expression "--"
            | "(" type_name ")" "{" initializer_list "}"
            | "(" type_name ")" "{" initializer_list "," "}";
        argument_expression_list
            = assignment_expression
            | argument_expression_list "," assignment_expression;
        unary_expression
            = postfix_expression
            | "++" unary_expression
            | "--" unary_expression
            | unary_operator cast_expression
            | "sizeof" unary_expression
            | "sizeof" "(" type_name ")"
            | "_Alignof" "(" type_name ")";
        unary_operator = "&" | "*" | "+" | "-" | "~" | "!";
        cast_expression = unary_expression | "(" type_name ")" cast_expression;
        multiplicative_expression
            = cast_expression
            | multiplicative_expression "*" cast_expression
            | multiplicative_expression "/" cast_expression
            | multiplicative_expression "%" cast_expression;
        additive_expression
            = multiplicative_expression
            | additive_expression "+" multiplicative_expression
            | additive_expression "-" multiplicative_expression;
        shift_expression
            = additive_expression
            | shift_expression "<<" additive_expression
            | shift_expression ">>" additive_expression;
        relational_expression
            = shift_expression
            | relational_expression "<" shift_expression
            | relational_expression ">" shift_expression
            | relational_expression "<=" shift_expression
            | relational_expression ">=" shift_expression;
        equality_expression
            = relational_expression
            | equality_expression "==" relational_expression
            | equality_expression "!=" relational_expression;
        and_expression = equality_expression | and_expression "&" equality_expression;
        exclusive_or_expression = and_expression | exclusive_or_expression "^" and_expression;
        inclusive_or_expression
            = exclusive_or_expression
            | inclusive_or_expression "|" exclusive_or_expression;
        logical_and_expression
            = inclusive_or_expression
            | logical_and_expression "&&" inclusive_or_expression;
        logical_or_expression
            = logical_and_expression
            | logical_or_expression "||" logical_and_expression;
        conditional_expression
            = logical_or_expression
            | logical_or_expression "?" expression ":" conditional_expression;
        assignment_expression
            = conditional_expression
            | unary_expression assignment_operator assignment_expression;
        assignment_operator
            = "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";
        expression = assignment_expression | expression "," assignment_expression;
        constant_expression = conditional_expression;

        // A.2.2 Declarations

        declaration = declaration_specifiers init_declarator_list? ";" | static_assert_declaration;
        declaration_specifiers
            = storage_class_specifier declaration_specifiers?
            | type_specifier declaration_specifiers?
            | type_qualifier declaration_specifiers?
            | function_specifier declaration_specifiers?
            | alignment_specifier declaration_specifiers?;
        init_declarator_list = init_declarator | init_declarator_list "," init_declarator;
        init_declarator = declarator | declarator "=" initializer;
        storage_class_specifier
            = "typedef" | "extern" | "static" | "_Thread_local" | "auto" | "register";
        type_specifier
            = "void" | "char" | "short" | "int" | "long" | "float" | "double"
            | "signed" | "unsigned" | "_Bool" | "_Complex"
            | atomic_type_specifier
            | struct_or_union_specifier
            | enum_specifier
            | typedef_name;
        struct_or_union_specifier
            = struct_or_union IDENTIFIER? "{" struct_declaration_list "}"
            | struct_or_union IDENTIFIER;
        struct_or_union = "struct" | "union";
        struct_declaration_list = struct_declaration | struct_declaration_list struct_declaration;
        struct_declaration
            = specifier_qualifier_list struct_declarator_list? ";"
            | static_assert_declaration;
        specifier_qualifier_list
            = type_specifier specifier_qualifier_list?
            | type_qualifier specifier_qualifier_list?;
        struct_declarator_list = struct_declarator | struct_declarator_list "," struct_declarator;
        struct_declarator = declarator | declarator? ":" constant_expression;
        enum_specifier
            = "enum" IDENTIFIER? "{" enumerator_list "}"
            | "enum" IDENTIFIER? "{" enumerator_list "," "}"
            | "enum" IDENTIFIER;
        enumerator_list = enumerator | enumerator_list "," enumerator;
        enumerator = IDENTIFIER | IDENTIFIER "=" constant_expression;
        atomic_type_specifier = "_Atomic" "(" type_name ")";
        type_qualifier = "const" | "restrict" | "volatile" | "_Atomic";
        function_specifier = "inline" | "_Noreturn";
        alignment_specifier = "_Alignas" "(" type_name ")" | "_Alignas" "(" constant_expression ")";
        declarator = pointer? direct_declarator;
        direct_declarator
            = IDENTIFIER
            | "(" declarator ")"
            | direct_declarator "[" type_qualifier_list? assignment_expression? "]"
            | direct_declarator "[" "static" type_qualifier_list? assignment_expression "]"
            | direct_declarator "[" type_qualifier_list "static" assignment_expression "]"
            | direct_declarator "[" type_qualifier_list? "*" "]"
            | direct_declarator "(" parameter_type_list ")"
            | direct_declarator "(" identifier_list? ")";
        pointer = "*" type_qualifier_list? | "*" type_qualifier_list? pointer;
        type_qualifier_list = type_qualifier | type_qualifier_list type_qualifier;
        parameter_type_list = parameter_list | parameter_list "," "...";
        parameter_list = parameter_declaration | parameter_list "," parameter_declaration;
        parameter_declaration
            = declaration_specifiers declarator
            | declaration_specifiers abstract_declarator?;
        identifier_list = IDENTIFIER | identifier_list "," IDENTIFIER;
        type_name = specifier_qualifier_list abstract_declarator?;
        abstract_declarator = pointer | pointer? direct_abstract_declarator;
        direct_abstract_declarator
            = "(" abstract_declarator ")"
            | direct_abstract_declarator? "[" type_qualifier_list? assignment_expression? "]"
            | direct_abstract_declarator? "[" "static" type_qualifier_list? assignment_expression "]"
            | direct_abstract_declarator? "[" type_qualifier_list "static" assignment_expression "]"
            | direct_abstract_declarator? "[" "*" "]"
            | direct_abstract_declarator? "(" parameter_type_list? ")";
        pub typedef_name = TYPEDEF_NAME;
        initializer
            = assignment_expression
            | "{" initializer_list "}"
            | "{" initializer_list "," "}";
        initializer_list = designation? initializer | initializer_list "," designation? initializer;
        designation = designator_list "=";
        designator_list = designator | designator_list designator;
        designator = "[" constant_expression "]" | "." IDENTIFIER;
        static_assert_declaration = "_Static_assert" "(" constant_expression "," STRING+ ")" ";";

        // A.2.3 Statements

        statement
            = labeled_statement
            | compound_statement
            | expression_statement
            | selection_statement
            | iteration_statement
            | jump_statement;
        labeled_statement
            = IDENTIFIER ":" statement
            | "case" constant_expression ":" statement
            | "default" ":" statement;
        compound_statement = "{" block_item_list? "}";
        block_item_list = block_item | block_item_list block_item;
        block_item = declaration | statement;
        expression_statement = expression? ";";
        selection_statement
            = "if" "(" expression ")" statement
            | "if" "(" expression ")" statement "else" statement
            | "switch" "(" expression ")" statement;
        iteration_statement
            = "while" "(" expression ")" statement
            | "do" statement "while" "(" expression ")" ";"
            | "for" "(" expression? ";" expression? ";" expression? ")" statement
            | "for" "(" declaration expression? ";" expression? ")" statement;
        jump_statement
            = "goto" IDENTIFIER ";" | "continue" ";" | "break" ";" | "return" expression? ";";

        // A.2.4 External definitions

        pub translation_unit = external_declaration | translation_unit external_declaration;
        external_declaration = function_definition | declaration;
        function_definition = declaration_specifiers declarator declaration_list? compound_statement;
        declaration_list = declaration | declaration_list declaration;
    }
}
