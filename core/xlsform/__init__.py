"""XLSForms, as Kobo and ODK use them: as a form to key into, or to give an export its labels, types and rules."""
