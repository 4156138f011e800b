package text

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"corridor/templates"
)

func TestEveryTextHasBothLanguagesWithTheSameSlots(t *testing.T) {
	slotsOf := func(s string) []string {
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`\{\d\}`).FindAllString(s, -1))))
	}
	for key, e := range catalogue() {
		if e.en == "" || e.es == "" || !slices.Equal(slotsOf(e.en), slotsOf(e.es)) {
			t.Errorf("%s: en %q, es %q", key, e.en, e.es)
		}
	}
	files, _ := fs.Glob(templates.Files, "text/*.txt")
	seen := map[string]bool{}
	for _, name := range files {
		data, _ := templates.Files.ReadFile(name)
		for _, key := range regexp.MustCompile(`(?m)^[^#\s]\S*`).FindAllString(string(data), -1) {
			if _, translated := catalogue()[key]; seen[key] || !translated {
				t.Errorf("%s: %s is there twice, or has no text", name, key)
			}
			seen[key] = true
		}
	}
}

// quotedWords are the string literals without spaces in the program and its templates.
func quotedWords(t *testing.T) map[string]bool {
	words, root, quoted := map[string]bool{}, os.DirFS("../../.."), regexp.MustCompile(`"([\w.-]+)"`)
	for _, dir := range []string{"pipeline", "templates"} {
		err := fs.WalkDir(root, dir, func(name string, _ fs.DirEntry, err error) error {
			if err != nil || strings.HasSuffix(name, "_test.go") || (path.Ext(name) != ".go" && path.Ext(name) != ".html") {
				return err
			}
			data, err := fs.ReadFile(root, name)
			for _, match := range quoted.FindAllStringSubmatch(string(data), -1) {
				words[match[1]] = true
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return words
}

func TestTheCatalogueHoldsTheKeysThatTheCodeUses(t *testing.T) {
	words, families := quotedWords(t), map[string]bool{}
	for key := range catalogue() {
		family, member, _ := strings.Cut(key, ".")
		families[family] = member != "" || families[family]
		used := words[key]
		for i, c := range key { // a key may be put together, as "code." + code
			used = used || (strings.ContainsRune(".-_", c) && (words[key[:i+1]] || (words[key[:i]] && words[key[i:]])))
		}
		if !used {
			t.Errorf("%s is never used", key)
		}
	}
	notAKey := regexp.MustCompile(`([.-]|\.(csv|html|css|js|md|txt|ya?ml|json|xlsx|xml))$`)
	for word := range words {
		family, _, dotted := strings.Cut(word, ".")
		if _, known := catalogue()[word]; dotted && families[family] && !known && !notAKey.MatchString(word) {
			t.Errorf("%s has no text", word)
		}
	}
}
