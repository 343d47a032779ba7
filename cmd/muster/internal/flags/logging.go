package flags

import (
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
)

// Logging holds the flags of a long-running command's log.
type Logging struct {
	cmd           *cobra.Command
	format, level string
}

// AddLogging adds the flags to a command.
func AddLogging(cmd *cobra.Command) *Logging {
	l := &Logging{cmd: cmd}
	cmd.Flags().StringVar(&l.format, "log-format", "text", "text or json")
	cmd.Flags().StringVar(&l.level, "log-level", "info", "debug, info, warn or error")
	return l
}

// Logger returns the log that the flags ask for.
func (l *Logging) Logger() (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(l.level)) != nil {
		return nil, exit.Usagef("--log-level is %q; use debug, info, warn or error", l.level)
	}
	switch options := (&slog.HandlerOptions{Level: level}); l.format {
	case "text":
		return slog.New(slog.NewTextHandler(l.cmd.ErrOrStderr(), options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(l.cmd.ErrOrStderr(), options)), nil
	}
	return nil, exit.Usagef("--log-format is %q; use text or json", l.format)
}
