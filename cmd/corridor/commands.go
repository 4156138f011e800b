package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"corridor/pipeline"
)

func (c *console) commands() *cobra.Command {
	root := &cobra.Command{
		Use:           "corridor",
		Short:         "Urban corridor traffic studies by the Highway Capacity Manual",
		Version:       pipeline.Version,
		SilenceUsage:  true,
		SilenceErrors: true,
		// It runs once the arguments have been accepted: any later error is not one of usage.
		PersistentPreRun: func(*cobra.Command, []string) { c.started = true },
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	root.PersistentFlags().StringVar(&c.options.Language, "lang", "", "language of reports and messages: es or en")
	version := &cobra.Command{
		Use: "version", Short: "Print the version", Args: cobra.NoArgs,
		Run: func(*cobra.Command, []string) { c.print("corridor " + pipeline.Version + "\n") },
	}
	root.AddCommand(c.studyCommand(), c.checkCommand(), c.countsCommand(), c.initCommand(), c.importCommand(), version)
	root.InitDefaultCompletionCmd()
	for _, group := range root.Commands() {
		if group.HasSubCommands() {
			group.Args, group.Run = needsSubcommand, func(*cobra.Command, []string) {}
		}
	}
	return root
}

func needsSubcommand(group *cobra.Command, _ []string) error {
	var names []string
	for _, sub := range group.Commands() {
		names = append(names, sub.Name())
	}
	return fmt.Errorf("%s needs one of %v", group.CommandPath(), names)
}

func (c *console) configFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&c.options.ConfigFile, "config", "", "config file (default: config.yaml here, if there is one)")
}

func (c *console) studyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study [DIR...]",
		Short: "Run the studies named, or all under the inputs folder, and write their reports",
		RunE: func(cmd *cobra.Command, dirs []string) error {
			c.options.Progress = c.progress
			summary, err := pipeline.Run(cmd.Context(), dirs, c.options)
			if summary.Index == "" {
				return err
			}
			if c.finish(summary, err); err != nil || summary.Failed > 0 {
				return errReported
			}
			return nil
		},
	}
	c.configFlag(cmd)
	flags := cmd.Flags()
	flags.StringVar(&c.options.OutDir, "out", "", "folder for the outputs (default: outputs)")
	flags.IntVar(&c.options.Jobs, "jobs", 0, "studies to run at once (default: one for each processor)")
	flags.BoolVar(&c.options.Force, "force", false, "rerun studies that have not changed")
	flags.BoolVar(&c.options.Simulate, "simulate", false, "check the results in SUMO")
	flags.BoolVar(&c.quiet, "quiet", false, "print only errors")
	return cmd
}

func (c *console) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "check DIR...", Short: "Read and audit studies, print every problem, and write nothing", Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, dirs []string) error {
			outcomes, err := pipeline.Check(dirs, c.options)
			for _, o := range outcomes {
				c.print(o.Table)
				if c.report(o.Findings) {
					err = errReported
				}
				c.print(o.String() + "\n")
			}
			return err
		},
	}
	c.configFlag(cmd)
	return cmd
}

func (c *console) countsCommand() *cobra.Command {
	var o pipeline.CountOptions
	cmd := &cobra.Command{
		Use: "counts FILE...", Short: "Print the totals, peak hour and PHF of count files", Args: cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, files []string) error {
			o.Language = c.options.Language
			found, err := pipeline.Counts(c.stdout, files, o)
			if c.report(found) && err == nil {
				return errReported
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&o.JSON, "json", false, "print JSON")
	flags.StringVar(&o.DateOrder, "date-order", "", "how to read 03/04/2022: day-first or month-first")
	flags.StringVar(&o.DecimalMark, "decimal-mark", "", "how to read 1.234: point or comma")
	flags.StringVar(&o.ApproachNames, "approach-names", "", "what a bare compass label means: heading or leg")
	return cmd
}

func (c *console) initCommand() *cobra.Command {
	var example string
	cmd := &cobra.Command{
		Use: "init DIR", Short: "Write a starter study that runs as it is", Args: cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			next, err := pipeline.Init(args[0], example, c.options.Language)
			if err == nil {
				c.print(next + "\n")
			}
			return err
		},
	}
	cmd.Flags().StringVar(&example, "example", "", "write a bundled study instead: los-sauces")
	return cmd
}

func (c *console) importCommand() *cobra.Command {
	var o pipeline.ImportOptions
	utdf := &cobra.Command{
		Use: "utdf FILE DIR", Short: "Write a study from a Synchro UTDF 8 combined file", Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			o.Language = c.options.Language
			next, found, err := pipeline.ImportUTDF(args[0], args[1], o)
			if err != nil {
				return err
			}
			if c.report(found) {
				return errReported
			}
			c.print(next + "\n")
			return nil
		},
	}
	utdf.Flags().StringVar(&o.Street, "street", "", "take the signals along this street")
	utdf.Flags().StringVar(&o.From, "from", "", "take the signals from this node…")
	utdf.Flags().StringVar(&o.To, "to", "", "…to this one")
	cmd := &cobra.Command{Use: "import", Short: "Write a study from another program's export"}
	cmd.AddCommand(utdf)
	return cmd
}
