// Package flags declares the groups of flags that several commands share, each once: the input, the question, the search,
// the output, the certificate and the log. It also fills flags from MUSTER_* variables and a YAML file.
//
// Only this package and the commands know cobra and pflag. The packages that do a command's work get plain values.
package flags
