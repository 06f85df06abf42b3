//! Go 1.19, rule for rule as in its specification: `[x]` is `x?`, and `{x}` is `x*`. Nothing is
//! factored or tuned. The specification leaves some choices to the meaning of names, so alternatives
//! are ordered to give what is most often meant: `f(x)` is a call, and no conversion. One choice
//! needs more than an order: in an expression, `[]a.B` is read as the method `B` of the type `[]a`.
//!
//! This is syntax only.

leftward::grammar! {
    #[tree]
    #[ordered]
    #[recover]
    pub mod go {
        skip r"[ \t\r]+";
        skip r"//[^\n]*";
        skip r"/\*([^*\n]|\*+[^*/\n])*\*+/";
        // A general comment with a line break in it acts like a line break.
        skip BREAK = r"\n|/\*(?s:.)*?\*/";
        layout BREAK {
            newline ";" after identifier, int_lit, float_lit, imaginary_lit, rune_lit, string_lit,
                "break", "continue", "fallthrough", "return", "++", "--", ")", "]", "}";
        }
        pattern decimals = "[0-9](_?[0-9])*";
        pattern hex = "[[:xdigit:]](_?[[:xdigit:]])*";
        pattern exponent = "[eE][+-]?(?&decimals)";
        pattern escape = r"\\([0-7]{3}|x[[:xdigit:]]{2}|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|[abfnrtv\\])";
        token identifier = r"[\p{L}_][\p{L}\p{Nd}_]*";
        token int_lit = "0|[1-9](_?[0-9])*|0[bB](_?[01])+|0[oO]?(_?[0-7])+|0[xX]_?(?&hex)";
        token float_lit = r"(?&decimals)(\.(?&decimals)?(?&exponent)?|(?&exponent))|\.(?&decimals)(?&exponent)?|0[xX](_?(?&hex)(\.(?&hex)?)?|\.(?&hex))[pP][+-]?(?&decimals)";
        token imaginary_lit = "((?&decimals)|(?&int_lit)|(?&float_lit))i";
        token rune_lit = r"'([^'\\\n]|(?&escape)|\\')'";
        token string_lit = r#"`[^`]*`|"([^"\\\n]|(?&escape)|\\")*""#;
        semi = ";" | &(")" | "}");

        pub SourceFile = PackageClause semi (ImportDecl semi)* (TopLevelDecl semi)*;
        PackageClause = "package" PackageName;
        PackageName = identifier;
        ImportDecl = "import" (ImportSpec | "(" (ImportSpec semi)* ")");
        ImportSpec = ("." | PackageName)? ImportPath;
        ImportPath = string_lit;

        Type = TypeName TypeArgs? | TypeLit | "(" Type ")";
        TypeName = identifier | QualifiedIdent;
        TypeArgs = "[" TypeList ","? "]";
        TypeList = Type ("," Type)*;
        TypeLit = ArrayType | StructType | PointerType | FunctionType | InterfaceType | SliceType | MapType | ChannelType;
        ArrayType = "[" ArrayLength "]" ElementType;
        ArrayLength = Expression;
        ElementType = Type;
        SliceType = "[" "]" ElementType;
        StructType = "struct" "{" (FieldDecl semi)* "}";
        FieldDecl = (IdentifierList Type | EmbeddedField) Tag?;
        EmbeddedField = "*"? TypeName TypeArgs?;
        Tag = string_lit;
        PointerType = "*" BaseType;
        BaseType = Type;
        FunctionType = "func" Signature;
        Signature = Parameters Result?;
        Result = Parameters | Type;
        Parameters = "(" (ParameterList ","?)? ")";
        ParameterList = ParameterDecl ("," ParameterDecl)*;
        ParameterDecl = IdentifierList? "..."? Type;
        InterfaceType = "interface" "{" (InterfaceElem semi)* "}";
        InterfaceElem = MethodElem | TypeElem;
        MethodElem = MethodName Signature;
        MethodName = identifier;
        TypeElem = TypeTerm ("|" TypeTerm)*;
        TypeTerm = Type | UnderlyingType;
        UnderlyingType = "~" Type;
        MapType = "map" "[" KeyType "]" ElementType;
        KeyType = Type;
        ChannelType = ("chan" | "chan" "<-" | "<-" "chan") ElementType;

        Block = "{" StatementList "}";
        // The specification has `{ Statement ";" }` with an EmptyStmt.
        StatementList = (Statement semi | ";")*;
        Declaration = ConstDecl | TypeDecl | VarDecl;
        TopLevelDecl = Declaration | FunctionDecl | MethodDecl;
        ConstDecl = "const" (ConstSpec | "(" (ConstSpec semi)* ")");
        ConstSpec = IdentifierList (Type? "=" ExpressionList)?;
        IdentifierList = identifier ("," identifier)*;
        ExpressionList = Expression ("," Expression)*;
        TypeDecl = "type" (TypeSpec | "(" (TypeSpec semi)* ")");
        TypeSpec = AliasDecl | TypeDef;
        AliasDecl = identifier "=" Type;
        TypeDef = identifier TypeParameters? Type;
        TypeParameters = "[" TypeParamList ","? "]";
        TypeParamList = TypeParamDecl ("," TypeParamDecl)*;
        TypeParamDecl = IdentifierList TypeConstraint;
        TypeConstraint = TypeElem;
        VarDecl = "var" (VarSpec | "(" (VarSpec semi)* ")");
        VarSpec = IdentifierList (Type ("=" ExpressionList)? | "=" ExpressionList);
        ShortVarDecl = IdentifierList ":=" ExpressionList;
        FunctionDecl = "func" FunctionName TypeParameters? Signature FunctionBody?;
        FunctionName = identifier;
        FunctionBody = Block;
        MethodDecl = "func" Receiver MethodName Signature FunctionBody?;
        Receiver = Parameters;

        Operand = Literal | OperandName TypeArgs? | "(" Expression ")";
        Literal = BasicLit | CompositeLit | FunctionLit;
        BasicLit = int_lit | float_lit | imaginary_lit | rune_lit | string_lit;
        OperandName = identifier | QualifiedIdent;
        QualifiedIdent = PackageName "." identifier;
        CompositeLit = LiteralType LiteralValue;
        LiteralType = StructType | ArrayType | "[" "..." "]" ElementType | SliceType | MapType | TypeName TypeArgs?;
        LiteralValue = "{" (ElementList ","?)? "}";
        ElementList = KeyedElement ("," KeyedElement)*;
        KeyedElement = (Key ":")? Element;
        Key = FieldName | Expression | LiteralValue;
        FieldName = identifier;
        Element = Expression | LiteralValue;
        FunctionLit = "func" Signature FunctionBody;
        PrimaryExpr
            = PrimaryExpr Selector
            | PrimaryExpr Index
            | PrimaryExpr Slice
            | PrimaryExpr TypeAssertion
            | PrimaryExpr Arguments
            | Operand
            | Conversion
            | MethodExpr;
        Selector = "." identifier;
        Index = "[" Expression "]";
        Slice = "[" Expression? ":" Expression? "]" | "[" Expression? ":" Expression ":" Expression "]";
        TypeAssertion = "." "(" Type ")";
        Arguments = "(" ((ExpressionList | Type ("," ExpressionList)?) "..."? ","?)? ")";
        MethodExpr = ReceiverType "." MethodName;
        ReceiverType = Type;
        // The specification has `Expression binary_op Expression` and a table of precedence.
        Expression
            = UnaryExpr
            > Expression mul_op Expression
            > Expression add_op Expression
            > Expression rel_op Expression
            > Expression "&&" Expression
            > Expression "||" Expression;
        UnaryExpr = unary_op UnaryExpr | PrimaryExpr;
        rel_op = "==" | "!=" | "<" | "<=" | ">" | ">=";
        add_op = "+" | "-" | "|" | "^";
        mul_op = "*" | "/" | "%" | "<<" | ">>" | "&" | "&^";
        unary_op = "+" | "-" | "!" | "^" | "*" | "&" | "<-";
        Conversion = Type "(" Expression ","? ")";

        Statement
            = Declaration | LabeledStmt | SimpleStmt | GoStmt | ReturnStmt | BreakStmt | ContinueStmt | GotoStmt
            | FallthroughStmt | Block | IfStmt | SwitchStmt | SelectStmt | ForStmt | DeferStmt;
        SimpleStmt = ExpressionStmt | SendStmt | IncDecStmt | Assignment | ShortVarDecl;

        LabeledStmt = Label ":" Statement?;
        Label = identifier;
        ExpressionStmt = Expression;
        SendStmt = Channel "<-" Expression;
        Channel = Expression;
        IncDecStmt = Expression ("++" | "--");
        Assignment = ExpressionList assign_op ExpressionList;
        assign_op = "=" | "+=" | "-=" | "|=" | "^=" | "*=" | "/=" | "%=" | "<<=" | ">>=" | "&=" | "&^=";
        IfStmt = "if" (SimpleStmt? ";")? Expression Block ("else" (IfStmt | Block))?;
        SwitchStmt = ExprSwitchStmt | TypeSwitchStmt;
        ExprSwitchStmt = "switch" (SimpleStmt? ";")? Expression? "{" ExprCaseClause* "}";
        ExprCaseClause = ExprSwitchCase ":" StatementList;
        ExprSwitchCase = "case" ExpressionList | "default";
        TypeSwitchStmt = "switch" (SimpleStmt? ";")? TypeSwitchGuard "{" TypeCaseClause* "}";
        TypeSwitchGuard = (identifier ":=")? PrimaryExpr "." "(" "type" ")";
        TypeCaseClause = TypeSwitchCase ":" StatementList;
        TypeSwitchCase = "case" TypeList | "default";
        ForStmt = "for" (Condition | ForClause | RangeClause)? Block;
        Condition = Expression;
        ForClause = InitStmt? ";" Condition? ";" PostStmt?;
        InitStmt = SimpleStmt;
        PostStmt = SimpleStmt;
        RangeClause = (ExpressionList "=" | IdentifierList ":=")? "range" Expression;
        GoStmt = "go" Expression;
        SelectStmt = "select" "{" CommClause* "}";
        CommClause = CommCase ":" StatementList;
        CommCase = "case" (SendStmt | RecvStmt) | "default";
        RecvStmt = (ExpressionList "=" | IdentifierList ":=")? RecvExpr;
        RecvExpr = Expression;
        ReturnStmt = "return" (ExpressionList)?;
        BreakStmt = "break" (Label)?;
        ContinueStmt = "continue" (Label)?;
        GotoStmt = "goto" Label;
        FallthroughStmt = "fallthrough";
        DeferStmt = "defer" Expression;
    }
}
