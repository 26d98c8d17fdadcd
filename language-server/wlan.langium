// Kinds, properties, units, methods and metrics are plain names here; the catalogue gives them meaning.
// It is parsed with two tokens of lookahead. Langium's default looks past a whole block, and then blames its brace for
// any error inside it. The keywords of `syntax/soft-keywords.ts` reach it as names wherever they are not keywords.
grammar Wlan

entry Scenario:
    (imports+=Import | declarations+=Declaration | studies+=Study)*;

Import:
    'import' path=STRING;

Declaration:
    Param | Definition | Network | Chain;

Param:
    'param' name=Name '=' value=Expression;

Definition:
    category=('phy' | 'traffic' | 'system') name=Name ('=' value=Expression | value=Extension);

Extension infers Expression:
    {infer Extension} 'extends' base=[Declaration:Name] body=Body;

Network:
    'network' name=Name ('extends' base=[Declaration:Name])? body=Body;

Body:
    {infer Body} '{' ((properties+=Property | members+=Member) ','?)* '}';

Property:
    name=(Name | 'methods') '=' value=Expression;

Member:
    kind=Name name=Name body=Body;

// Chains

Chain:
    time=('ctmc' | 'dtmc') name=Name '{'
        ((variables+=StateVariable | measures+=Measure | properties+=Property) ','? | transitions+=Transition)*
    '}';

StateVariable:
    'state' name=Name 'in' low=Sum '..' high=Sum ('=' initial=Sum)?;

Transition:
    'when' guard=Expression ':' rate=Expression '->' updates+=Update (',' updates+=Update)*;

Update:
    variable=[StateVariable:Name] '=' value=Expression;

Measure:
    'measure' name=Name '=' value=Expression;

// Studies

Study:
    'study' name=Name 'of' subjects+=[Declaration:Name] (',' subjects+=[Declaration:Name])* '{'
        (('sweep' sweeps+=Sweep | simulations+=Simulate | measures+=Measure | plots+=Plot | expectations+=Expectation
            | searches+=Search | properties+=Property) ','?)*
    '}';

Sweep:
    (targets+=Target | '(' targets+=Target (',' targets+=Target)* ')') span=Span;

Target infers Path:
    parts+=[Referable:Name] ('.' parts+=[Referable:Name])*;

Span:
    ('from' from=Sum 'to' to=Sum | 'in' from=Sum ('..' to=Sum)?) ('step' step=Sum | 'points' points=Sum)? log?='log'?;

Simulate:
    'simulate' body=Body;

Plot:
    'plot' items+=PlotItem (',' items+=PlotItem)* (body=Body | ',')?;

PlotItem:
    metric=Plotted ('vs' versus=Plotted)?;

Plotted infers Path:
    parts+=[Referable:Name] ('.' parts+=[Referable:Name])* ('(' argument=Expression ')')?;

Expectation:
    'expect' condition=Expression;

Search:
    goal=('maximize' | 'minimize') objective=Sum (span=Span | 'over' ranges+=Sweep (',' ranges+=Sweep)*)
    ('while' condition=Expression)?;

// Expressions, loosest binding first

Expression:
    Disjunction ({infer Conditional.condition=current} '?' whenTrue=Expression ':' whenFalse=Expression)?;

Disjunction infers Expression:
    Conjunction ({infer Binary.left=current} operator='||' right=Conjunction)*;

Conjunction infers Expression:
    Comparison ({infer Binary.left=current} operator='&&' right=Comparison)*;

Comparison infers Expression:
    Sum ({infer Binary.left=current} operator=('==' | '!=' | '<' | '<=' | '>' | '>=') right=Sum
        | {infer Near.left=current} '~' right=Sum 'within' tolerance=Sum)?;

Sum infers Expression:
    Product ({infer Binary.left=current} operator=('+' | '-') right=Product)*;

Product infers Expression:
    Signed ({infer Binary.left=current} operator=('*' | '/' | '%') right=Signed)*;

Signed infers Expression:
    {infer Unary} operator=('-' | '+' | '!') operand=Signed
    | Entry ({infer Binary.left=current} operator='^' right=Signed)?;

Entry infers Expression:
    Primary ({infer Indexed.list=current} '[' index=Expression ']')*;

Primary infers Expression:
    {infer NumberLiteral} value=NUMBER unit=UNIT?
    | {infer TextLiteral} value=STRING
    | {infer List} '[' (rows+=ListRow (';' rows+=ListRow)* ';'?)? ']'
    | {infer Parenthesized} '(' inner=Expression ')'
    | {infer Construct} kind=Name body=Body
    | {infer Call} callee=Name '(' (operands+=Expression (',' operands+=Expression)*)? ')'
    | {infer Path} parts+=[Referable:Name] ('.' parts+=[Referable:Name])+ ('(' argument=Expression ')')?
    | {infer Reference} target=[Referable:Name];

ListRow:
    items+=Expression (',' items+=Expression)* ','?;

type Referable = Declaration | StateVariable | Measure | Member;

Name returns string:
    ID | 'phy' | 'traffic' | 'network' | 'system' | 'state' | 'from' | 'to' | 'step';

terminal NUMBER returns number: /(\d+(\.(?!\.)\d*)?|\.\d+)([eE][+-]?\d+)?/;
// Only the lexer makes these: of the name or the `%` that follows a number.
terminal UNIT: /[%]/;
terminal ID: /[_a-zA-Z\u00B5\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u3040-\uD7FF][\w\u00B5\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u3040-\uD7FF]*/;
terminal STRING: /"[^"\r\n]*"/;

hidden terminal WS: /\s+/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
hidden terminal LINE_COMMENT: /\/\/[^\r\n]*/;
