// Reads requests as JSON from standard input, hands each to gin without a socket, and writes the answers.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"mime/multipart"
	"net/http/httptest"
	"os"
	"reflect"
	"runtime"
	"strings"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/gin-gonic/gin/binding"
	"github.com/go-playground/validator/v10"
)

var subjects = []any{
	Meter{}, BikePatch{}, Pantry{}, Backup{}, Ledger{}, Postcard{}, Coffee{}, Tenant{}, Sketch{},
	Book{}, Copy{}, Journey{}, Thread{}, Timetable{}, Delays{},
	Member{}, Stay{}, Parcel{}, Discount{}, Quiz{},
	PlantSearch{}, PageSearch{}, LogSearch{}, TideSearch{}, Enrolment{}, Entry{}, Login{}, Rename{},
}

// seen is what a handler holds, by field names in lower case, for structs that are not made for JSON.
func seen(value reflect.Value) any {
	switch held := value.Interface().(type) {
	case time.Time:
		return held.UTC().Format("2006-01-02T15:04:05.000Z")
	case time.Duration:
		return held.Seconds() * 1000
	case multipart.FileHeader:
		return fmt.Sprintf("%s, %d bytes", held.Filename, held.Size)
	}
	switch value.Kind() {
	case reflect.Pointer:
		if value.IsNil() {
			return nil
		}
		return seen(value.Elem())
	case reflect.Slice:
		items := []any{}
		for i := 0; i < value.Len(); i++ {
			items = append(items, seen(value.Index(i)))
		}
		return items
	case reflect.Map:
		if value.IsNil() {
			return gin.H{}
		}
	case reflect.Struct:
		fields := gin.H{}
		for _, field := range reflect.VisibleFields(value.Type()) {
			if !field.Anonymous {
				fields[strings.ToLower(field.Name)] = seen(value.FieldByIndex(field.Index))
			}
		}
		return fields
	}
	return value.Interface()
}

// bindAll judges the struct only once it is whole: each of gin's binders would judge it half filled.
func bindAll(c *gin.Context, target any) error {
	for _, bind := range []func(any) error{c.ShouldBindUri, c.ShouldBindHeader, c.ShouldBindJSON} {
		if err := bind(target); err != nil && !errors.As(err, &validator.ValidationErrors{}) {
			return err
		}
	}
	return binding.Validator.ValidateStruct(target)
}

func handler(subject reflect.Type, bind func(*gin.Context, any) error, echoesJSON bool) gin.HandlerFunc {
	return func(c *gin.Context) {
		target := reflect.New(subject)
		err := bind(c, target.Interface())
		var broken validator.ValidationErrors
		switch {
		case errors.As(err, &broken):
			c.String(400, broken[0].Tag())
		case err != nil:
			c.String(400, "unread")
		case echoesJSON:
			c.JSON(200, target.Interface())
		default:
			c.JSON(200, seen(target))
		}
	}
}

func main() {
	gin.SetMode(gin.ReleaseMode)
	router := gin.New()
	for _, each := range subjects {
		subject := reflect.TypeOf(each)
		name := subject.Name()
		router.POST("/json/"+name, handler(subject, (*gin.Context).ShouldBindJSON, true))
		router.GET("/query/"+name, handler(subject, (*gin.Context).ShouldBindQuery, false))
		router.POST("/form/"+name, handler(subject, (*gin.Context).ShouldBind, false))
		router.POST("/multipart/"+name, handler(subject, (*gin.Context).ShouldBind, false))
		router.POST("/mixed/"+name+"/:fleet/:boat", handler(subject, bindAll, false))
	}

	var requests []struct {
		Method, URL, Payload string
		Headers              map[string]string
	}
	if err := json.NewDecoder(os.Stdin).Decode(&requests); err != nil {
		log.Fatal(err)
	}
	answers := []gin.H{}
	for _, given := range requests {
		request := httptest.NewRequest(given.Method, given.URL, strings.NewReader(given.Payload))
		for name, value := range given.Headers {
			request.Header.Set(name, value)
		}
		recorder := httptest.NewRecorder()
		router.ServeHTTP(recorder, request)
		answers = append(answers, gin.H{"status": recorder.Code, "body": recorder.Body.String()})
	}
	if err := json.NewEncoder(os.Stdout).Encode(gin.H{"go": runtime.Version(), "gin": gin.Version, "answers": answers}); err != nil {
		log.Fatal(err)
	}
}
