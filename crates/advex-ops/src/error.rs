//! Why an operation has no outcome. Each way to fail is worded here, once.

use std::fmt::Display;
use std::path::PathBuf;

use advex_files::InputError;
use advex_game::Exhausted;

use crate::Status;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Input(#[from] BadInput),
    #[error(transparent)]
    Undecided(#[from] Exhausted),
    /// A bug in advex.
    #[error("{0}")]
    Internal(String),
}

/// What the user has to mend. An argument goes by the name of its flag, whoever the caller is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadInput {
    /// A mistake in a file or in an argument.
    #[error(transparent)]
    Mistake(InputError),
    /// A search, or the definition of the game, refuses the question for this reason.
    #[error("{0}")]
    Refused(String),
    /// Bad input that has come from this place.
    #[error("{place}: {cause}")]
    Within { place: String, cause: Box<BadInput> },
    /// Bad input for this member of a family.
    #[error("{cause}\n  That is for {member}.")]
    OfMember {
        cause: Box<BadInput>,
        member: String,
    },
    #[error("{cause}\n  To make it anew: {command}")]
    Certificate { cause: InputError, command: String },
    #[error("{}: cannot {action}: {cause}", .path.display())]
    Disk {
        path: PathBuf,
        action: &'static str,
        cause: String,
    },
    #[error("{}: this file exists, and would be lost; choose another folder", .0.display())]
    WouldBeLost(PathBuf),
    #[error("{}: the folder is in use by another run of advex", .0.display())]
    FolderInUse(PathBuf),
    /// A saved state cannot be read or written.
    #[error("{0}")]
    SavedState(String),
    #[error(
        "{0}\nThe checkpoint is left as it is. To start anew, give --checkpoint another folder."
    )]
    Checkpoint(Box<BadInput>),
    #[error("{}: this checkpoint is of another game or search: `{command}`", .folder.display())]
    OtherSearch { folder: PathBuf, command: String },
    #[error("{}: there is no split search in this folder; `advex split` starts one", .0.display())]
    NoSplitSearch(PathBuf),
    #[error("{}: the folder holds a search already; `{merge}` goes on with it", .folder.display())]
    SplitAlready { folder: PathBuf, merge: String },
    #[error("these games need {tasks} tasks, and the limit is {limit}")]
    TooManyTasks { tasks: usize, limit: usize },
    #[error("the arena has no algorithm: name a .rules file")]
    EmptyArena,
}

impl Error {
    /// A mistake in a file or an argument as a whole.
    pub fn mistake(place: impl Display, cause: impl Display) -> Error {
        InputError::new(place, cause).into()
    }

    pub(crate) fn disk(
        path: impl Into<PathBuf>,
        action: &'static str,
        cause: &std::io::Error,
    ) -> Error {
        BadInput::Disk {
            path: path.into(),
            action,
            cause: cause.to_string(),
        }
        .into()
    }

    pub(crate) fn saved_state(message: String) -> Error {
        BadInput::SavedState(message).into()
    }

    /// A fixed limit on the work was reached.
    pub(crate) fn undecided(reason: impl Into<String>) -> Error {
        Exhausted::Work(reason.into()).into()
    }

    /// Bad input with the place that it comes from. Other errors have none.
    pub fn within(self, place: &str) -> Error {
        match self {
            Error::Input(cause) => BadInput::Within {
                place: place.to_string(),
                cause: Box::new(cause),
            }
            .into(),
            other => other,
        }
    }

    pub fn status(&self) -> Status {
        match self {
            Error::Input(_) => Status::BadInput,
            Error::Undecided(_) => Status::Undecided,
            Error::Internal(_) => Status::InternalError,
        }
    }
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Error {
        if error.is_exhausted {
            Error::undecided(error.to_string())
        } else {
            BadInput::Mistake(error).into()
        }
    }
}

impl From<advex_game::Error> for Error {
    fn from(error: advex_game::Error) -> Error {
        match error {
            advex_game::Error::Input(reason) => BadInput::Refused(reason).into(),
            advex_game::Error::Undecided(limit) => limit.into(),
            advex_game::Error::Internal(message) => Error::Internal(message),
        }
    }
}
