package pipeline

import "golang.org/x/sys/windows"

// displayLanguage is the user's own, such as "es-PE". Windows sets no LANG.
func displayLanguage() string {
	if names, err := windows.GetUserPreferredUILanguages(windows.MUI_LANGUAGE_NAME); err == nil && len(names) > 0 {
		return names[0]
	}
	return ""
}
