"""Every change to a project goes through `editing.editing`, in the functions of this package."""
