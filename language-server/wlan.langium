// Kinds, properties, units, methods and metrics are plain names here; the catalogue gives them meaning.
// It is parsed with two tokens of lookahead. Langium's default looks past a whole block, and then blames its brace for
// any error inside it.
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
    category=('phy' | 'traffic' | 'system') name=Name '=' value=Expression;

Network:
    'network' name=Name body=Body;

Body:
    {infer Body} '{' ((properties+=Property | members+=Member) ','?)* '}';

Property:
    name=Name '=' value=Expression;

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
    'study' name=Name 'of' subject=[Declaration:Name] '{'
        ((sweeps+=Sweep | simulations+=Simulate | plots+=Plot | expectations+=Expectation | searches+=Maximize
            | properties+=Property) ','?)*
    '}';

Sweep:
    'sweep' param=[Param:Name] ('from' from=Sum 'to' to=Sum ('step' step=Sum)? | 'in' values=Sum);

Simulate:
    'simulate' body=Body;

Plot:
    'plot' metrics+=MetricReference (',' metrics+=MetricReference)* ','?;

Expectation:
    'expect' condition=Condition;

Maximize:
    'maximize' param=[Param:Name] 'in' low=Sum '..' high=Sum 'while' condition=Condition;

Condition:
    (parts+=[Member:Name] '.')* metric=MetricReference
    (operator=('<' | '<=' | '>' | '>=') value=Sum | operator='~' value=Sum 'within' tolerance=Sum);

MetricReference:
    target=[Measure:MetricName] ('(' argument=Expression ')')?;

// Expressions, loosest binding first

Expression:
    Conjunction ({infer Binary.left=current} operator='||' right=Conjunction)*;

Conjunction infers Expression:
    Comparison ({infer Binary.left=current} operator='&&' right=Comparison)*;

Comparison infers Expression:
    Sum ({infer Binary.left=current} operator=('==' | '!=' | '<' | '<=' | '>' | '>=') right=Sum)?;

Sum infers Expression:
    Product ({infer Binary.left=current} operator=('+' | '-') right=Product)*;

Product infers Expression:
    Signed ({infer Binary.left=current} operator=('*' | '/') right=Signed)*;

Signed infers Expression:
    {infer Unary} operator=('-' | '+' | '!') operand=Signed
    | Primary ({infer Binary.left=current} operator='^' right=Signed)?;

Primary infers Expression:
    {infer NumberLiteral} value=NUMBER unit=UNIT?
    | {infer TextLiteral} value=STRING
    | {infer List} '[' (rows+=ListRow (';' rows+=ListRow)* ';'?)? ']'
    | {infer Parenthesized} '(' inner=Expression ')'
    | {infer Construct} kind=Name body=Body
    | {infer Call} callee=Name '(' (operands+=Expression (',' operands+=Expression)*)? ')'
    | {infer Reference} target=[Referable:Name];

ListRow:
    items+=Expression (',' items+=Expression)* ','?;

type Referable = Declaration | StateVariable;

Name returns string:
    MetricName | 'methods';

// So that `plot delay, methods = …` ends the list at the comma.
MetricName returns string:
    ID | 'phy' | 'traffic' | 'network' | 'system' | 'state' | 'measure' | 'from' | 'to' | 'step';

terminal NUMBER returns number: /(\d+(\.(?!\.)\d*)?|\.\d+)([eE][+-]?\d+)?/;
// The lexer also marks as a UNIT the name that follows a number on its line.
terminal UNIT: /%/;
terminal ID: /[_a-zA-Z\u00B5\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u3040-\uD7FF][\w\u00B5\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u1FFF\u3040-\uD7FF]*/;
terminal STRING: /"[^"\r\n]*"/;

hidden terminal WS: /\s+/;
hidden terminal BLOCK_COMMENT: /\/\*[\s\S]*?\*\//;
hidden terminal LINE_COMMENT: /\/\/[^\r\n]*/;
