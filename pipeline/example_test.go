package pipeline_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"corridor/pipeline"
)

// Run the bundled study twice. The second time nothing has changed, so it is skipped.
func Example() {
	dir, err := os.MkdirTemp("", "corridor")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	study := filepath.Join(dir, "los-sauces")
	if _, err := pipeline.Init(study, "los-sauces", "en"); err != nil {
		log.Fatal(err)
	}
	options := pipeline.Options{
		OutDir:   filepath.Join(dir, "outputs"),
		Language: "en",
		Progress: func(o pipeline.Outcome, _, _ int) { fmt.Println(o.Study, o.Status, filepath.Base(o.Report)) },
	}
	for range 2 {
		if _, err := pipeline.Run(context.Background(), []string{study}, options); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// los-sauces done report.html
	// los-sauces skipped report.html
}
