//! Java SE 17, rule for rule as in chapter 19 of its specification: `[x]` is `x?`, and `{x}` is
//! `x*`. Nothing is factored or tuned. Two alternatives are added, for a receiver parameter that
//! stands alone: Java allows `void f(A this)`, but the chapter asks for a comma there.
//!
//! This is syntax only. The text must first go through `escapes::translate`.

leftward::grammar! {
    // The specification leaves some choices to the meaning of names: `a.b` may be a package or a
    // type, and an annotation may belong to a declaration or to its type.
    #[tree]
    #[recover]
    #[allow(ambiguous)]
    pub mod java {
        // §3 Lexical structure

        skip r"[ \t\f\r\n]+";
        skip r"//[^\r\n]*";
        skip r"/\*([^*]|\*+[^*/])*\*+/";

        // Keywords that no rule uses.
        #[allow(unused)]
        token RESERVED = "const|goto|_";
        #[display("a name")]
        token IDENTIFIER = r"(?x)
            [\p{L}\p{Nl}\p{Sc}\p{Pc}]
            [\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mc}\p{Mn}\p{Cf}\x00-\x08\x0e-\x1b\x7f-\x9f]*
        ";
        #[display("an integer")]
        token INTEGER = r"(?x) (
              0 | [1-9] ([0-9_]* [0-9])?
            | 0[xX] [[:xdigit:]] ([[:xdigit:]_]* [[:xdigit:]])?
            | 0 [0-7_]* [0-7]
            | 0[bB] [01] ([01_]* [01])?
        ) [lL]?";
        #[display("a floating-point number")]
        token FLOATING_POINT = r"(?x)
              ([0-9] ([0-9_]* [0-9])? \. ([0-9] ([0-9_]* [0-9])?)? | \. [0-9] ([0-9_]* [0-9])?)
              ([eE] [+-]? [0-9] ([0-9_]* [0-9])?)? [fFdD]?
            | [0-9] ([0-9_]* [0-9])? ([eE] [+-]? [0-9] ([0-9_]* [0-9])? [fFdD]? | [fFdD])
            | 0[xX] ( [[:xdigit:]] ([[:xdigit:]_]* [[:xdigit:]])? \.?
                    | ([[:xdigit:]] ([[:xdigit:]_]* [[:xdigit:]])?)?
                      \. [[:xdigit:]] ([[:xdigit:]_]* [[:xdigit:]])? )
              [pP] [+-]? [0-9] ([0-9_]* [0-9])? [fFdD]?
        ";
        #[display("a character")]
        token CHARACTER = r#"(?x)
            ' ([^'\\\r\n\x{10000}-\x{10ffff}] | \\ ([bstnfr"'\\] | [0-3]? [0-7]? [0-7])) '
        "#;
        #[display("a string")]
        token STRING = r#""([^"\\\r\n]|\\[bstnfr"'\\0-7])*""#;
        #[display("a text block")]
        token TEXT_BLOCK = r#""""[ \t\f]*[\r\n]("?"?([^"\\]|\\[bstnfr"'\\0-7\r\n]))*""""#;

        soft "exports", "module", "non-sealed", "open", "opens", "provides", "requires", "to",
            "transitive", "uses", "with";
        soft ">>", ">>>";

        // The other five contextual keywords are names too, but not of everything.
        Identifier = IDENTIFIER | "permits" | "record" | "sealed" | "var" | "yield";
        TypeIdentifier = IDENTIFIER;
        UnqualifiedMethodIdentifier = IDENTIFIER | "permits" | "record" | "sealed" | "var";
        Literal
            = INTEGER | FLOATING_POINT | "true" | "false" | CHARACTER | STRING | TEXT_BLOCK | "null";

        // §4 Types, values and variables

        #[allow(unused)]
        Type = PrimitiveType | ReferenceType;
        PrimitiveType = Annotation* NumericType | Annotation* "boolean";
        NumericType = IntegralType | FloatingPointType;
        IntegralType = "byte" | "short" | "int" | "long" | "char";
        FloatingPointType = "float" | "double";
        ReferenceType = ClassOrInterfaceType | TypeVariable | ArrayType;
        ClassOrInterfaceType = ClassType | InterfaceType;
        ClassType
            = Annotation* TypeIdentifier TypeArguments?
            | PackageName "." Annotation* TypeIdentifier TypeArguments?
            | ClassOrInterfaceType "." Annotation* TypeIdentifier TypeArguments?;
        InterfaceType = ClassType;
        TypeVariable = Annotation* TypeIdentifier;
        ArrayType = PrimitiveType Dims | ClassOrInterfaceType Dims | TypeVariable Dims;
        Dims = Annotation* "[" "]" (Annotation* "[" "]")*;
        TypeParameter = TypeParameterModifier* TypeIdentifier TypeBound?;
        TypeParameterModifier = Annotation;
        TypeBound = "extends" TypeVariable | "extends" ClassOrInterfaceType AdditionalBound*;
        AdditionalBound = "&" InterfaceType;
        TypeArguments = "<" TypeArgumentList ">";
        TypeArgumentList = TypeArgument ("," TypeArgument)*;
        TypeArgument = ReferenceType | Wildcard;
        Wildcard = Annotation* "?" WildcardBounds?;
        WildcardBounds = "extends" ReferenceType | "super" ReferenceType;

        // §6 Names

        ModuleName = Identifier | ModuleName "." Identifier;
        PackageName = Identifier | PackageName "." Identifier;
        TypeName = TypeIdentifier | PackageOrTypeName "." TypeIdentifier;
        ExpressionName = Identifier | AmbiguousName "." Identifier;
        MethodName = UnqualifiedMethodIdentifier;
        PackageOrTypeName = Identifier | PackageOrTypeName "." Identifier;
        AmbiguousName = Identifier | AmbiguousName "." Identifier;

        // §7 Packages and modules

        pub CompilationUnit = OrdinaryCompilationUnit | ModularCompilationUnit;
        OrdinaryCompilationUnit
            = PackageDeclaration? ImportDeclaration* TopLevelClassOrInterfaceDeclaration*;
        ModularCompilationUnit = ImportDeclaration* ModuleDeclaration;
        PackageDeclaration = PackageModifier* "package" Identifier ("." Identifier)* ";";
        PackageModifier = Annotation;
        ImportDeclaration
            = SingleTypeImportDeclaration
            | TypeImportOnDemandDeclaration
            | SingleStaticImportDeclaration
            | StaticImportOnDemandDeclaration;
        SingleTypeImportDeclaration = "import" TypeName ";";
        TypeImportOnDemandDeclaration = "import" PackageOrTypeName "." "*" ";";
        SingleStaticImportDeclaration = "import" "static" TypeName "." Identifier ";";
        StaticImportOnDemandDeclaration = "import" "static" TypeName "." "*" ";";
        TopLevelClassOrInterfaceDeclaration = ClassDeclaration | InterfaceDeclaration | ";";
        ModuleDeclaration
            = Annotation* "open"? "module" Identifier ("." Identifier)* "{" ModuleDirective* "}";
        ModuleDirective
            = "requires" RequiresModifier* ModuleName ";"
            | "exports" PackageName ("to" ModuleName ("," ModuleName)*)? ";"
            | "opens" PackageName ("to" ModuleName ("," ModuleName)*)? ";"
            | "uses" TypeName ";"
            | "provides" TypeName "with" TypeName ("," TypeName)* ";";
        RequiresModifier = "transitive" | "static";

        // §8 Classes

        ClassDeclaration = NormalClassDeclaration | EnumDeclaration | RecordDeclaration;
        NormalClassDeclaration
            = ClassModifier* "class" TypeIdentifier TypeParameters? ClassExtends? ClassImplements?
              ClassPermits? ClassBody;
        ClassModifier
            = Annotation | "public" | "protected" | "private" | "abstract" | "static" | "final"
            | "sealed" | "non-sealed" | "strictfp";
        TypeParameters = "<" TypeParameterList ">";
        TypeParameterList = TypeParameter ("," TypeParameter)*;
        ClassExtends = "extends" ClassType;
        ClassImplements = "implements" InterfaceTypeList;
        InterfaceTypeList = InterfaceType ("," InterfaceType)*;
        ClassPermits = "permits" TypeName ("," TypeName)*;
        ClassBody = "{" ClassBodyDeclaration* "}";
        ClassBodyDeclaration
            = ClassMemberDeclaration | InstanceInitializer | StaticInitializer
            | ConstructorDeclaration;
        ClassMemberDeclaration
            = FieldDeclaration | MethodDeclaration | ClassDeclaration | InterfaceDeclaration | ";";
        FieldDeclaration = FieldModifier* UnannType VariableDeclaratorList ";";
        FieldModifier
            = Annotation | "public" | "protected" | "private" | "static" | "final" | "transient"
            | "volatile";
        VariableDeclaratorList = VariableDeclarator ("," VariableDeclarator)*;
        VariableDeclarator = VariableDeclaratorId ("=" VariableInitializer)?;
        VariableDeclaratorId = Identifier Dims?;
        VariableInitializer = Expression | ArrayInitializer;
        UnannType = UnannPrimitiveType | UnannReferenceType;
        UnannPrimitiveType = NumericType | "boolean";
        UnannReferenceType = UnannClassOrInterfaceType | UnannTypeVariable | UnannArrayType;
        UnannClassOrInterfaceType = UnannClassType | UnannInterfaceType;
        UnannClassType
            = TypeIdentifier TypeArguments?
            | PackageName "." Annotation* TypeIdentifier TypeArguments?
            | UnannClassOrInterfaceType "." Annotation* TypeIdentifier TypeArguments?;
        UnannInterfaceType = UnannClassType;
        UnannTypeVariable = TypeIdentifier;
        UnannArrayType
            = UnannPrimitiveType Dims | UnannClassOrInterfaceType Dims | UnannTypeVariable Dims;
        MethodDeclaration = MethodModifier* MethodHeader MethodBody;
        MethodModifier
            = Annotation | "public" | "protected" | "private" | "abstract" | "static" | "final"
            | "synchronized" | "native" | "strictfp";
        MethodHeader
            = Result MethodDeclarator Throws?
            | TypeParameters Annotation* Result MethodDeclarator Throws?;
        Result = UnannType | "void";
        MethodDeclarator
            = Identifier "(" (ReceiverParameter ",")? FormalParameterList? ")" Dims?
            | Identifier "(" ReceiverParameter ")" Dims?;
        ReceiverParameter = Annotation* UnannType (Identifier ".")? "this";
        FormalParameterList = FormalParameter ("," FormalParameter)*;
        FormalParameter
            = VariableModifier* UnannType VariableDeclaratorId | VariableArityParameter;
        VariableArityParameter = VariableModifier* UnannType Annotation* "..." Identifier;
        VariableModifier = Annotation | "final";
        Throws = "throws" ExceptionTypeList;
        ExceptionTypeList = ExceptionType ("," ExceptionType)*;
        ExceptionType = ClassType | TypeVariable;
        MethodBody = Block | ";";
        InstanceInitializer = Block;
        StaticInitializer = "static" Block;
        ConstructorDeclaration = ConstructorModifier* ConstructorDeclarator Throws? ConstructorBody;
        ConstructorModifier = Annotation | "public" | "protected" | "private";
        ConstructorDeclarator
            = TypeParameters? SimpleTypeName "(" (ReceiverParameter ",")? FormalParameterList? ")"
            | TypeParameters? SimpleTypeName "(" ReceiverParameter ")";
        SimpleTypeName = TypeIdentifier;
        ConstructorBody = "{" ExplicitConstructorInvocation? BlockStatements? "}";
        ExplicitConstructorInvocation
            = TypeArguments? "this" "(" ArgumentList? ")" ";"
            | TypeArguments? "super" "(" ArgumentList? ")" ";"
            | ExpressionName "." TypeArguments? "super" "(" ArgumentList? ")" ";"
            | Primary "." TypeArguments? "super" "(" ArgumentList? ")" ";";
        EnumDeclaration = ClassModifier* "enum" TypeIdentifier ClassImplements? EnumBody;
        EnumBody = "{" EnumConstantList? ","? EnumBodyDeclarations? "}";
        EnumConstantList = EnumConstant ("," EnumConstant)*;
        EnumConstant = EnumConstantModifier* Identifier ("(" ArgumentList? ")")? ClassBody?;
        EnumConstantModifier = Annotation;
        EnumBodyDeclarations = ";" ClassBodyDeclaration*;
        RecordDeclaration
            = ClassModifier* "record" TypeIdentifier TypeParameters? RecordHeader ClassImplements?
              RecordBody;
        RecordHeader = "(" RecordComponentList? ")";
        RecordComponentList = RecordComponent ("," RecordComponent)*;
        RecordComponent
            = RecordComponentModifier* UnannType Identifier | VariableArityRecordComponent;
        VariableArityRecordComponent
            = RecordComponentModifier* UnannType Annotation* "..." Identifier;
        RecordComponentModifier = Annotation;
        RecordBody = "{" RecordBodyDeclaration* "}";
        RecordBodyDeclaration = ClassBodyDeclaration | CompactConstructorDeclaration;
        CompactConstructorDeclaration = ConstructorModifier* SimpleTypeName ConstructorBody;

        // §9 Interfaces

        InterfaceDeclaration = NormalInterfaceDeclaration | AnnotationInterfaceDeclaration;
        NormalInterfaceDeclaration
            = InterfaceModifier* "interface" TypeIdentifier TypeParameters? InterfaceExtends?
              InterfacePermits? InterfaceBody;
        InterfaceModifier
            = Annotation | "public" | "protected" | "private" | "abstract" | "static" | "sealed"
            | "non-sealed" | "strictfp";
        InterfaceExtends = "extends" InterfaceTypeList;
        InterfacePermits = "permits" TypeName ("," TypeName)*;
        InterfaceBody = "{" InterfaceMemberDeclaration* "}";
        InterfaceMemberDeclaration
            = ConstantDeclaration | InterfaceMethodDeclaration | ClassDeclaration
            | InterfaceDeclaration | ";";
        ConstantDeclaration = ConstantModifier* UnannType VariableDeclaratorList ";";
        ConstantModifier = Annotation | "public" | "static" | "final";
        InterfaceMethodDeclaration = InterfaceMethodModifier* MethodHeader MethodBody;
        InterfaceMethodModifier
            = Annotation | "public" | "private" | "abstract" | "default" | "static" | "strictfp";
        AnnotationInterfaceDeclaration
            = InterfaceModifier* "@" "interface" TypeIdentifier AnnotationInterfaceBody;
        AnnotationInterfaceBody = "{" AnnotationInterfaceMemberDeclaration* "}";
        AnnotationInterfaceMemberDeclaration
            = AnnotationInterfaceElementDeclaration | ConstantDeclaration | ClassDeclaration
            | InterfaceDeclaration | ";";
        AnnotationInterfaceElementDeclaration
            = AnnotationInterfaceElementModifier* UnannType Identifier "(" ")" Dims? DefaultValue?
              ";";
        AnnotationInterfaceElementModifier = Annotation | "public" | "abstract";
        DefaultValue = "default" ElementValue;
        Annotation = NormalAnnotation | MarkerAnnotation | SingleElementAnnotation;
        NormalAnnotation = "@" TypeName "(" ElementValuePairList? ")";
        ElementValuePairList = ElementValuePair ("," ElementValuePair)*;
        ElementValuePair = Identifier "=" ElementValue;
        ElementValue = ConditionalExpression | ElementValueArrayInitializer | Annotation;
        ElementValueArrayInitializer = "{" ElementValueList? ","? "}";
        ElementValueList = ElementValue ("," ElementValue)*;
        MarkerAnnotation = "@" TypeName;
        SingleElementAnnotation = "@" TypeName "(" ElementValue ")";

        // §10 Arrays

        ArrayInitializer = "{" VariableInitializerList? ","? "}";
        VariableInitializerList = VariableInitializer ("," VariableInitializer)*;

        // §14 Blocks, statements and patterns

        Block = "{" BlockStatements? "}";
        BlockStatements = BlockStatement BlockStatement*;
        BlockStatement
            = LocalClassOrInterfaceDeclaration | LocalVariableDeclarationStatement | Statement;
        LocalClassOrInterfaceDeclaration = ClassDeclaration | NormalInterfaceDeclaration;
        LocalVariableDeclarationStatement = LocalVariableDeclaration ";";
        LocalVariableDeclaration = VariableModifier* LocalVariableType VariableDeclaratorList;
        LocalVariableType = UnannType | "var";
        Statement
            = StatementWithoutTrailingSubstatement | LabeledStatement | IfThenStatement
            | IfThenElseStatement | WhileStatement | ForStatement;
        StatementNoShortIf
            = StatementWithoutTrailingSubstatement | LabeledStatementNoShortIf
            | IfThenElseStatementNoShortIf | WhileStatementNoShortIf | ForStatementNoShortIf;
        StatementWithoutTrailingSubstatement
            = Block | EmptyStatement | ExpressionStatement | AssertStatement | SwitchStatement
            | DoStatement | BreakStatement | ContinueStatement | ReturnStatement
            | SynchronizedStatement | ThrowStatement | TryStatement | YieldStatement;
        EmptyStatement = ";";
        LabeledStatement = Identifier ":" Statement;
        LabeledStatementNoShortIf = Identifier ":" StatementNoShortIf;
        ExpressionStatement = StatementExpression ";";
        StatementExpression
            = Assignment | PreIncrementExpression | PreDecrementExpression
            | PostIncrementExpression | PostDecrementExpression | MethodInvocation
            | ClassInstanceCreationExpression;
        IfThenStatement = "if" "(" Expression ")" Statement;
        IfThenElseStatement = "if" "(" Expression ")" StatementNoShortIf "else" Statement;
        IfThenElseStatementNoShortIf
            = "if" "(" Expression ")" StatementNoShortIf "else" StatementNoShortIf;
        AssertStatement = "assert" Expression ";" | "assert" Expression ":" Expression ";";
        SwitchStatement = "switch" "(" Expression ")" SwitchBlock;
        SwitchBlock
            = "{" SwitchRule SwitchRule* "}"
            | "{" SwitchBlockStatementGroup* (SwitchLabel ":")* "}";
        SwitchRule
            = SwitchLabel "->" Expression ";"
            | SwitchLabel "->" Block
            | SwitchLabel "->" ThrowStatement;
        SwitchBlockStatementGroup = SwitchLabel ":" (SwitchLabel ":")* BlockStatements;
        SwitchLabel = "case" CaseConstant ("," CaseConstant)* | "default";
        CaseConstant = ConditionalExpression;
        WhileStatement = "while" "(" Expression ")" Statement;
        WhileStatementNoShortIf = "while" "(" Expression ")" StatementNoShortIf;
        DoStatement = "do" Statement "while" "(" Expression ")" ";";
        ForStatement = BasicForStatement | EnhancedForStatement;
        ForStatementNoShortIf = BasicForStatementNoShortIf | EnhancedForStatementNoShortIf;
        BasicForStatement = "for" "(" ForInit? ";" Expression? ";" ForUpdate? ")" Statement;
        BasicForStatementNoShortIf
            = "for" "(" ForInit? ";" Expression? ";" ForUpdate? ")" StatementNoShortIf;
        ForInit = StatementExpressionList | LocalVariableDeclaration;
        ForUpdate = StatementExpressionList;
        StatementExpressionList = StatementExpression ("," StatementExpression)*;
        EnhancedForStatement = "for" "(" LocalVariableDeclaration ":" Expression ")" Statement;
        EnhancedForStatementNoShortIf
            = "for" "(" LocalVariableDeclaration ":" Expression ")" StatementNoShortIf;
        BreakStatement = "break" Identifier? ";";
        YieldStatement = "yield" Expression ";";
        ContinueStatement = "continue" Identifier? ";";
        ReturnStatement = "return" Expression? ";";
        ThrowStatement = "throw" Expression ";";
        SynchronizedStatement = "synchronized" "(" Expression ")" Block;
        TryStatement
            = "try" Block Catches | "try" Block Catches? Finally | TryWithResourcesStatement;
        Catches = CatchClause CatchClause*;
        CatchClause = "catch" "(" CatchFormalParameter ")" Block;
        CatchFormalParameter = VariableModifier* CatchType VariableDeclaratorId;
        CatchType = UnannClassType ("|" ClassType)*;
        Finally = "finally" Block;
        TryWithResourcesStatement = "try" ResourceSpecification Block Catches? Finally?;
        ResourceSpecification = "(" ResourceList ";"? ")";
        ResourceList = Resource (";" Resource)*;
        Resource = LocalVariableDeclaration | VariableAccess;
        VariableAccess = ExpressionName | FieldAccess;
        Pattern = TypePattern;
        TypePattern = LocalVariableDeclaration;

        // §15 Expressions

        Primary = PrimaryNoNewArray | ArrayCreationExpression;
        PrimaryNoNewArray
            = Literal | ClassLiteral | "this" | TypeName "." "this" | "(" Expression ")"
            | ClassInstanceCreationExpression | FieldAccess | ArrayAccess | MethodInvocation
            | MethodReference;
        ClassLiteral
            = TypeName ("[" "]")* "." "class"
            | NumericType ("[" "]")* "." "class"
            | "boolean" ("[" "]")* "." "class"
            | "void" "." "class";
        ClassInstanceCreationExpression
            = UnqualifiedClassInstanceCreationExpression
            | ExpressionName "." UnqualifiedClassInstanceCreationExpression
            | Primary "." UnqualifiedClassInstanceCreationExpression;
        UnqualifiedClassInstanceCreationExpression
            = "new" TypeArguments? ClassOrInterfaceTypeToInstantiate "(" ArgumentList? ")"
              ClassBody?;
        ClassOrInterfaceTypeToInstantiate
            = Annotation* Identifier ("." Annotation* Identifier)* TypeArgumentsOrDiamond?;
        TypeArgumentsOrDiamond = TypeArguments | "<" ">";
        FieldAccess
            = Primary "." Identifier | "super" "." Identifier | TypeName "." "super" "." Identifier;
        ArrayAccess = ExpressionName "[" Expression "]" | PrimaryNoNewArray "[" Expression "]";
        MethodInvocation
            = MethodName "(" ArgumentList? ")"
            | TypeName "." TypeArguments? Identifier "(" ArgumentList? ")"
            | ExpressionName "." TypeArguments? Identifier "(" ArgumentList? ")"
            | Primary "." TypeArguments? Identifier "(" ArgumentList? ")"
            | "super" "." TypeArguments? Identifier "(" ArgumentList? ")"
            | TypeName "." "super" "." TypeArguments? Identifier "(" ArgumentList? ")";
        ArgumentList = Expression ("," Expression)*;
        MethodReference
            = ExpressionName "::" TypeArguments? Identifier
            | Primary "::" TypeArguments? Identifier
            | ReferenceType "::" TypeArguments? Identifier
            | "super" "::" TypeArguments? Identifier
            | TypeName "." "super" "::" TypeArguments? Identifier
            | ClassType "::" TypeArguments? "new"
            | ArrayType "::" "new";
        ArrayCreationExpression
            = "new" PrimitiveType DimExprs Dims?
            | "new" ClassOrInterfaceType DimExprs Dims?
            | "new" PrimitiveType Dims ArrayInitializer
            | "new" ClassOrInterfaceType Dims ArrayInitializer;
        DimExprs = DimExpr DimExpr*;
        DimExpr = Annotation* "[" Expression "]";
        Expression = LambdaExpression | AssignmentExpression;
        LambdaExpression = LambdaParameters "->" LambdaBody;
        LambdaParameters = "(" LambdaParameterList? ")" | Identifier;
        LambdaParameterList = LambdaParameter ("," LambdaParameter)* | Identifier ("," Identifier)*;
        LambdaParameter
            = VariableModifier* LambdaParameterType VariableDeclaratorId | VariableArityParameter;
        LambdaParameterType = UnannType | "var";
        LambdaBody = Expression | Block;
        AssignmentExpression = ConditionalExpression | Assignment;
        Assignment = LeftHandSide AssignmentOperator Expression;
        LeftHandSide = ExpressionName | FieldAccess | ArrayAccess;
        AssignmentOperator
            = "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|=";
        ConditionalExpression
            = ConditionalOrExpression
            | ConditionalOrExpression "?" Expression ":" ConditionalExpression
            | ConditionalOrExpression "?" Expression ":" LambdaExpression;
        ConditionalOrExpression
            = ConditionalAndExpression | ConditionalOrExpression "||" ConditionalAndExpression;
        ConditionalAndExpression
            = InclusiveOrExpression | ConditionalAndExpression "&&" InclusiveOrExpression;
        InclusiveOrExpression
            = ExclusiveOrExpression | InclusiveOrExpression "|" ExclusiveOrExpression;
        ExclusiveOrExpression = AndExpression | ExclusiveOrExpression "^" AndExpression;
        AndExpression = EqualityExpression | AndExpression "&" EqualityExpression;
        EqualityExpression
            = RelationalExpression
            | EqualityExpression "==" RelationalExpression
            | EqualityExpression "!=" RelationalExpression;
        RelationalExpression
            = ShiftExpression
            | RelationalExpression "<" ShiftExpression
            | RelationalExpression ">" ShiftExpression
            | RelationalExpression "<=" ShiftExpression
            | RelationalExpression ">=" ShiftExpression
            | InstanceofExpression;
        InstanceofExpression
            = RelationalExpression "instanceof" ReferenceType
            | RelationalExpression "instanceof" Pattern;
        ShiftExpression
            = AdditiveExpression
            | ShiftExpression "<<" AdditiveExpression
            | ShiftExpression ">>" AdditiveExpression
            | ShiftExpression ">>>" AdditiveExpression;
        AdditiveExpression
            = MultiplicativeExpression
            | AdditiveExpression "+" MultiplicativeExpression
            | AdditiveExpression "-" MultiplicativeExpression;
        MultiplicativeExpression
            = UnaryExpression
            | MultiplicativeExpression "*" UnaryExpression
            | MultiplicativeExpression "/" UnaryExpression
            | MultiplicativeExpression "%" UnaryExpression;
        UnaryExpression
            = PreIncrementExpression | PreDecrementExpression
            | "+" UnaryExpression | "-" UnaryExpression
            | UnaryExpressionNotPlusMinus;
        PreIncrementExpression = "++" UnaryExpression;
        PreDecrementExpression = "--" UnaryExpression;
        UnaryExpressionNotPlusMinus
            = PostfixExpression | "~" UnaryExpression | "!" UnaryExpression | CastExpression
            | SwitchExpression;
        PostfixExpression
            = Primary | ExpressionName | PostIncrementExpression | PostDecrementExpression;
        PostIncrementExpression = PostfixExpression "++";
        PostDecrementExpression = PostfixExpression "--";
        CastExpression
            = "(" PrimitiveType ")" UnaryExpression
            | "(" ReferenceType AdditionalBound* ")" UnaryExpressionNotPlusMinus
            | "(" ReferenceType AdditionalBound* ")" LambdaExpression;
        SwitchExpression = "switch" "(" Expression ")" SwitchBlock;
        #[allow(unused)]
        ConstantExpression = Expression;
    }
}
