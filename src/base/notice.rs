//! What the user should know about a call that succeeded.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::diagnostic::{Diagnostic, message};
use super::front::{Front, Library};

/// Something that was assumed, skipped or chosen on the way, or a reason to think again.
///
/// `Display` names options as the fields that hold them. [`Notice::worded`] names them for another [`Front`].
#[derive(Clone, Debug)]
pub struct Notice(Arc<dyn Diagnostic>);

impl<T: Diagnostic> From<T> for Notice {
    fn from(subject: T) -> Self {
        Self(Arc::new(subject))
    }
}

impl Notice {
    /// The subject with its fields, if it has the type `T`.
    pub fn downcast_ref<T: std::error::Error + 'static>(&self) -> Option<&T> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    /// The message, with options named as `front` names them.
    pub fn worded(&self, front: &dyn Front) -> String {
        message(&*self.0, front)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&Library))
    }
}

/// Two notices are equal if they say the same.
impl PartialEq for Notice {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}
