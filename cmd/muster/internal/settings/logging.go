package main

import (
	"log/slog"

	"github.com/spf13/cobra"
)

// logging holds the flags of a long-running command's log.
type logging struct {
	cmd           *cobra.Command
	format, level string
}

func addLogging(cmd *cobra.Command) *logging {
	l := &logging{cmd: cmd}
	cmd.Flags().StringVar(&l.format, "log-format", "text", "text or json")
	cmd.Flags().StringVar(&l.level, "log-level", "info", "debug, info, warn or error")
	return l
}

func (l *logging) logger() (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(l.level)) != nil {
		return nil, usagef("--log-level is %q; use debug, info, warn or error", l.level)
	}
	switch options := (&slog.HandlerOptions{Level: level}); l.format {
	case "text":
		return slog.New(slog.NewTextHandler(l.cmd.ErrOrStderr(), options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(l.cmd.ErrOrStderr(), options)), nil
	}
	return nil, usagef("--log-format is %q; use text or json", l.format)
}
