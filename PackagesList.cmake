# For TriBITS, when Trilinos takes this checkout as an extra repository. Untested.
tribits_repository_define_packages(Pommel packaging/tribits EX)
