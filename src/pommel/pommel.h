/* Pommel's C API. docs/languages.md describes it, and example/stokes.c is a whole program.
 *
 * Every call that takes a solver is collective on its communicator, and returns the same status and message
 * on every rank. So each rank must pass its solver, and not NULL. A refused call changes nothing.
 * Pommel copies what it is given. Several vectors lie one after the other. */
#ifndef POMMEL_POMMEL_H
#define POMMEL_POMMEL_H

#include <mpi.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum pommel_status {
  POMMEL_SUCCESS = 0,
  /* The solve ran, and x and the report are filled in, but it missed the tolerance. */
  POMMEL_NOT_CONVERGED = 1,
  /* A bad argument, key or matrix, or a method that cannot be set up for this matrix. */
  POMMEL_BAD_INPUT = 2,
  /* MPI has not started, or MPI or Kokkos has ended. */
  POMMEL_NOT_RUNNING = 3,
  /* Anything else, such as a fault inside Trilinos. */
  POMMEL_FAILURE = 4
};

typedef struct pommel_solver pommel_solver; /* NOLINT(modernize-use-using) */

/* What the set-up and the latest solve did. The pointers hold until the next call with that solver. */
typedef struct pommel_report { /* NOLINT(modernize-use-using) */
  int converged;
  int iterations;
  int nullity;
  /* The lengths of block_sizes and estimated_errors, and of history. */
  int fields;
  int history_length;
  double relative_residual;
  double setup_seconds;
  double solve_seconds;
  const int64_t* block_sizes;
  /* The relative error of each field; NaN before a solve. */
  const double* estimated_errors;
  /* The relative residual before the first step and after each. */
  const double* history;
  const char* method;
  const char* stop_reason;
  /* One to a line. A converged x may be off if there are any. */
  const char* warnings;
  /* The whole report, as the pommel command prints it. */
  const char* text;
} pommel_report;

/* "major.minor.patch" */
const char* pommel_version(void);
/* Why the calling thread's latest call failed; empty if it did not. */
const char* pommel_error_message(void);

/* Makes a solver for a square matrix. Each rank gives the `rows` rows, perhaps none, that follow those of the
 * ranks before it. Row i has the entries from row_starts[i] up to row_starts[i + 1], and row_starts[0] is 0.
 * Columns are global and count from 0. They may come in any order, and repeated ones are added.
 * MPI must have started. Kokkos is started if nobody has. On failure *solver is NULL. */
int pommel_create(MPI_Comm comm, int rows, const int64_t* row_starts, const int64_t* columns,
                  const double* values, pommel_solver** solver);
/* It accepts NULL, and may follow MPI_Finalize. */
void pommel_destroy(pommel_solver* solver);

/* Sets a key of docs/parameters.md, or removes it if `value` is NULL. Set "Type" before its method's keys.
 * A path such as "Inverse Factory Library/label/key" reaches into sublists. There true and false are
 * booleans, 2 is an integer, and 2.0 is a double. */
int pommel_set(pommel_solver* solver, const char* key, const char* value);
/* Replaces all keys by those of a Pommel, Stratimikos or Teko list. Rank 0 reads the file. */
int pommel_read_xml(pommel_solver* solver, const char* path);
/* Gives the field of each of this rank's rows, from 0. */
int pommel_set_labels(pommel_solver* solver, const int* labels);
/* Gives `count` vectors with `rows` rows on this rank: "Coordinates", with one for each axis, "Null Space" or
 * "Near Null Space". */
int pommel_set_vectors(pommel_solver* solver, const char* name, int rows, int count, const double* values);

/* Runs the set-up now, and not within the next solve. New labels, vectors or keys discard it, except for
 * "Tolerance" and "Maximum Iterations". */
int pommel_set_up(pommel_solver* solver);
/* Takes a new matrix with the same rows on each rank, and keeps what pays of the set-up. */
int pommel_rebuild(pommel_solver* solver, const int64_t* row_starts, const int64_t* columns,
                   const double* values);
/* The same with new values for the latest row_starts and columns. */
int pommel_rebuild_values(pommel_solver* solver, const double* values);

/* Solves K x = b for `count` right-hand sides, with this rank's rows of each. It starts from the values in x,
 * so fill x with zeros or a guess. */
int pommel_solve(pommel_solver* solver, int count, const double* b, double* x);
int pommel_solve_transposed(pommel_solver* solver, int count, const double* b, double* x);

/* This one call is not collective. It needs a set-up. */
int pommel_get_report(pommel_solver* solver, pommel_report* report);

#ifdef __cplusplus
}
#endif

#endif
