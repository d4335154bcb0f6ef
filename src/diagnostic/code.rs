//! The stable codes. A code keeps its number for good; `docs/diagnostics.md` has an example of each.

/// How loudly a code is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    /// A warning that is almost surely a bug. Every command shows it.
    Bug,
    /// A warning that only `check` shows.
    Lint,
}

macro_rules! codes {
    ($($id:ident $level:ident $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($name,)* }

        impl Code {
            /// The code with this `id`, in either case.
            pub fn with_id(id: &str) -> Option<Self> {
                [$(Self::$name,)*].into_iter().find(|code| code.id().eq_ignore_ascii_case(id))
            }

            pub fn id(self) -> &'static str {
                match self { $(Self::$name => stringify!($id),)* }
            }

            pub fn level(self) -> Level {
                match self { $(Self::$name => Level::$level,)* }
            }
        }
    };
}

codes! {
    E0101 Error Encoding,
    E0102 Error StrayCharacter,
    E0103 Error UnclosedText,
    E0104 Error UnknownEscape,
    E0105 Error BadNumber,
    E0106 Error FloatRange,
    E0107 Error Limit,

    E0201 Error MissingSemicolon,
    E0202 Error UnclosedBracket,
    E0203 Error MismatchedBracket,
    E0204 Error StrayBracket,
    E0205 Error MissingComma,
    E0206 Error Unexpected,
    E0207 Error Misplaced,
    E0208 Error NotLiteral,
    E0209 Error Backquotes,
    E0210 Error Annotation,
    E0211 Error Smalltalk,
    E0212 Error Loading,

    E0301 Error SmalltalkMessage,
    E0302 Error SmalltalkSyntax,
    E0303 Error ControlStatement,
    E0304 Error ForeignWord,
    E0305 Error PrefixOperator,
    E0306 Error UpdateOperator,
    E0307 Error ForeignSyntax,
    E0308 Error OtherLanguage,

    E0401 Error KeywordArguments,
    E0402 Error ArgumentCount,
    E0403 Error TooManyArguments,
    E0404 Error BadSelector,
    E0405 Error DefaultArgument,

    E0501 Error Undeclared,
    E0502 Error DeclaredTwice,
    E0503 Error NotAssignable,
    E0504 Error ReservedName,
    E0505 Error ReturnOutsideMethod,
    E0506 Error AfterReturn,
    E0507 Error WrongSide,

    E0601 Error DefinedTwice,
    E0602 Error InheritanceCycle,
    E0603 Error MemberOrder,
    E0604 Error NotInExtension,
    E0605 Error NotInExactFile,

    E0701 Error LowerCaseClass,
    E0702 Error UnspellableSelector,
    E0703 Error NeedsSmalltalk,
    E0704 Error OutputClash,
    E0705 Error NotInDialect,

    E0801 Error RunTime,

    E0901 Error Settings,

    W0101 Lint Unused,
    W0102 Lint ReadBeforeVar,
    W0103 Lint NeverAssigned,
    W0104 Lint IndexZero,
    W0105 Lint SimilarClass,
    W0106 Lint Misunderstood,
    W0107 Lint NotInImage,
    W0108 Lint Precedence,
    W0109 Lint Refused,

    W0201 Bug Grouping,
    W0202 Bug AssignmentAsCondition,
    W0203 Bug ForeignName,
    W0204 Bug SystemClass,
    W0205 Bug MethodTooLarge,
    W0206 Bug RoundedInteger,
    W0207 Bug DivisionComment,
    W0208 Bug NeverSent,
    W0209 Bug EndlessConstructor,
    W0210 Bug HiddenTopLevel,
    W0211 Bug ValueCycle,
    W0212 Bug JoinedKeyword,
    W0213 Bug OutOfReach,
    W0214 Bug LoadedTooEarly,
    W0215 Bug NotCarried,
    W0216 Bug RunOn,
    W0217 Bug HiddenClass,
    W0218 Bug ExtendedTwice,
}
